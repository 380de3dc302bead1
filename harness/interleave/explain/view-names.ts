import type { Note } from "../engine/note.js";
import type { WatchedView } from "../instrument/observer.js";

function typeOf({ real }: WatchedView): string {
  return real.constructor.name;
}

/** Names views as their author does: by their key in the handle, or by what they were assigned to when they were made. */
export class ViewNames {
  readonly #names = new Map<WatchedView, string | undefined>();
  /** The views that were made on attaching, oldest first. */
  readonly #lasting: WatchedView[] = [];

  add(view: WatchedView, name: string | undefined, isLasting: boolean): void {
    this.#names.set(view, name);
    if (isLasting) this.#lasting.push(view);
  }

  /** Such as `header[0]` or `data[2…5]`. A passing view is shown as the part of a lasting one that it is. */
  show({ view, from, to }: NonNullable<Note["place"]>, isOutside = false): string {
    if (view.nameOf) return view.nameOf(from);
    const whole = isOutside || (this.#lasting.includes(view) && this.#names.get(view)) ? view : this.#wholeOf(view);
    const shift = (view.address - whole.address) / view.width;
    const indices = to - from > 1 ? `${from + shift}…${to + shift - 1}` : `${from + shift}`;
    return `${this.#names.get(whole) ?? typeOf(whole)}[${indices}]`;
  }

  #wholeOf(part: WatchedView): WatchedView {
    const end = ({ address, width, length }: WatchedView): number => address + width * length;
    const wholes = this.#lasting.filter(
      (view) =>
        this.#names.get(view) &&
        typeOf(view) === typeOf(part) &&
        view.address <= part.address &&
        end(part) <= end(view),
    );
    return wholes.sort((one, other) => one.length - other.length)[0] ?? part;
  }
}
