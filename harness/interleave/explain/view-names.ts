import type { RingSource } from "../../../spec/stage.js";
import { BUNDLE_NAME } from "../../load/evaluate.js";
import type { Note } from "../engine/note.js";
import type { WatchedView } from "../instrument/observer.js";

const FRAME = new RegExp(`${BUNDLE_NAME}:(\\d+):(\\d+)`, "g");
/** `data = ` or `data: `, and then whatever leads up to the call that makes the view. */
const ASSIGNED_TO = /([A-Za-z_$][\w$]*)\s*[=:]\s*(?:\/\*.*?\*\/\s*)?[\w$.#]*$/;

function typeOf({ real }: WatchedView): string {
  return real.constructor.name;
}

/** Names views as their author does: by their key in the handle, or by what they were assigned to when they were made. */
export class ViewNames {
  readonly #lines: string[];
  readonly #names = new Map<WatchedView, string | undefined>();
  /** The views that were made on attaching, oldest first. */
  readonly #lasting: WatchedView[] = [];

  constructor(source: RingSource) {
    this.#lines = source.code.split("\n");
  }

  add(view: WatchedView, stack: () => string, isLasting: boolean): void {
    this.#names.set(view, view.label ?? this.#assignedName(stack()));
    if (isLasting) this.#lasting.push(view);
  }

  /** Such as `header[0]` or `data[2…5]`. A passing view is shown as the part of a lasting one that it is. */
  show({ view, from, to }: NonNullable<Note["place"]>, isOutside = false): string {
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

  /** Looks at the line that made the view, and at its callers for as long as they just return it. */
  #assignedName(stack: string): string | undefined {
    for (const [, line, column] of stack.matchAll(FRAME)) {
      const before = this.#lines[Number(line) - 1]?.slice(0, Number(column) - 1) ?? "";
      const name = ASSIGNED_TO.exec(before)?.[1];
      if (name || !/(return|=>|super)\s*[\w$.#]*$|^\s*$/.test(before)) return name;
    }
    return undefined;
  }
}
