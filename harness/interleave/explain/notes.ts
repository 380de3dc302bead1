import type { SourceLocation } from "../../../spec/results.js";
import type { RingSource } from "../../../spec/stage.js";
import type { Locator } from "../../load/locate.js";
import type { Note, NoteListener } from "../engine/note.js";
import { overlap } from "../engine/ranges.js";
import type { RunState } from "../engine/state.js";
import type { ThreadStep } from "../engine/step.js";
import type { Task } from "../engine/task.js";
import { running, type WatchedView } from "../instrument/observer.js";
import type { RingInstance } from "../ring/target.js";
import { BundleText } from "./bundle-text.js";
import { ViewNames } from "./view-names.js";

/** A note, with the user's line and the values that a plain access met. */
export interface Remark extends Note {
  readonly location: SourceLocation | undefined;
  /** The line that called its function, if that is tiny. */
  readonly caller: SourceLocation | undefined;
  readonly values: readonly unknown[];
}

/** What the steps of one run did. */
export interface Notes {
  readonly names: ViewNames;
  of(step: ThreadStep): readonly Remark[];
}

interface RingCode {
  readonly source: RingSource;
  readonly locator: Locator;
}

/** For one step. Taking the stack is slow, and more would add nothing. */
const MOST_NOTES = { inLoop: 100, otherwise: 5000 };
const MOST_VALUES = 8;
const STACK_DEPTH = 30;

function stackNow(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_DEPTH;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  return stack;
}

function valuesAt({ place, isOutside }: Note): unknown[] {
  if (!place || isOutside) return [];
  const { view, from, to } = place;
  const { real } = view;
  const length = Math.min(to - from, MOST_VALUES);
  return Array.from({ length }, (_, index) =>
    real instanceof DataView ? real.getUint8(from + index) : (real as Uint8Array)[from + index],
  );
}

/** Whether a plain access merely carries on from the one before, as in a loop that copies. */
function continues(last: Remark | undefined, next: Remark): boolean {
  const isPlain = next.verb === "read" || next.verb === "write";
  if (!isPlain || next.isOutside || last?.verb !== next.verb || last.place?.view !== next.place?.view) return false;
  return last.place?.to === next.place?.from && last.location?.line === next.location?.line;
}

function lineOf(location: SourceLocation | undefined): string {
  return `${location?.file}:${location?.line}`;
}

/**
 * The lines that only wrap an `Atomics` call: they were reached from several places, for several words. Whoever reads
 * a report wants the line that called them.
 */
function wrappersIn(remarks: readonly Remark[]): Set<string> {
  const uses = new Map<string, { callers: Set<string>; words: Set<number> }>();
  for (const { place, location, caller, operands } of remarks) {
    if (!place || !operands || !caller) continue;
    const use = uses.get(lineOf(location)) ?? { callers: new Set(), words: new Set() };
    use.callers.add(lineOf(caller));
    use.words.add(place.view.address + place.from * place.view.width);
    uses.set(lineOf(location), use);
  }
  return new Set(
    [...uses].filter(([, { callers, words }]) => callers.size > 1 && words.size > 1).map(([line]) => line),
  );
}

/** Native code reads its sizes and pointers from memory too. Those that a run reads again and never writes only clutter it. */
function constantReadsIn(remarks: readonly Remark[]): Set<Remark> {
  const spans = remarks.flatMap((remark) => {
    const { view, from = 0, to = 0 } = remark.place ?? {};
    return view?.nameOf ? { remark, start: from * view.width, end: to * view.width } : [];
  });
  const distinct = [...new Map(spans.map((span) => [`${span.remark.verb} ${span.start} ${span.end}`, span])).values()];
  const changed = distinct.filter(({ remark }) => remark.verb !== "read");
  const constant = spans.filter((span) => !changed.some((other) => overlap(span, other)));
  const isReadAgain = (span: (typeof spans)[number]): boolean =>
    constant.some((other) => other !== span && overlap(span, other));
  return new Set(constant.filter(isReadAgain).map(({ remark }) => remark));
}

/** Writes down what is played back in front of it. */
class NoteTaker implements NoteListener {
  readonly remarks = new Map<ThreadStep | undefined, Remark[]>();
  readonly names = new ViewNames();
  readonly #text: BundleText;
  readonly #counts = new Map<ThreadStep | undefined, number>();

  constructor(private readonly target: RingCode) {
    this.#text = new BundleText(target.source);
  }

  viewMade(view: WatchedView, step: ThreadStep | undefined): void {
    this.names.add(view, view.label ?? this.#text.assignedName(stackNow()), step?.call.key === "attach");
  }

  note(note: Note, step: ThreadStep | undefined): void {
    const count = this.#counts.get(step) ?? 0;
    if (count >= (step?.isLoop || step?.ending?.kind === "spins" ? MOST_NOTES.inLoop : MOST_NOTES.otherwise)) return;
    this.#counts.set(step, count + 1);
    const stack = stackNow();
    const [location, outer] = running.native?.lines() ?? this.target.locator.frames(stack);
    const caller = !running.native && this.#text.isInTinyFunction(stack) ? outer : undefined;
    const remark = { ...note, location, caller, values: valuesAt(note) };
    const list = this.remarks.get(step) ?? [];
    const last = list.at(-1);
    if (last?.place && note.place && continues(last, remark)) {
      const values = [...last.values, ...remark.values].slice(0, MOST_VALUES);
      list[list.length - 1] = { ...last, place: { ...last.place, to: note.place.to }, values };
    } else {
      list.push(remark);
    }
    this.remarks.set(step, list);
  }
}

/** Plays each thread of a run back, and notes what it did and where in the user's code. */
export function* takeNotes(target: RingCode, { threads }: RingInstance, { latest }: RunState): Task<Notes> {
  const taker = new NoteTaker(target);
  for (const last of latest) if (last) yield* threads.show(last, taker);
  const all = [...taker.remarks.values()].flat();
  const [wrappers, constants] = [wrappersIn(all), constantReadsIn(all)];
  const unwrapped = (remark: Remark): Remark =>
    wrappers.has(lineOf(remark.location)) ? { ...remark, location: remark.caller ?? remark.location } : remark;
  return {
    names: taker.names,
    of: (step) => (taker.remarks.get(step) ?? []).filter((remark) => !constants.has(remark)).map(unwrapped),
  };
}
