import type { SourceLocation } from "../../../spec/results.js";
import type { Note, Witness } from "../engine/note.js";
import type { State } from "../engine/state.js";
import type { Step } from "../engine/step.js";
import type { Task } from "../engine/task.js";
import type { WatchedView } from "../instrument/observer.js";
import type { Laboratory, Specimen } from "../ring/laboratory.js";
import { ViewNames } from "./view-names.js";

/** A note, with the user's line and the values that a plain access met. */
export interface Remark extends Note {
  readonly location: SourceLocation | undefined;
  readonly values: readonly unknown[];
}

/** What the steps of one run did. */
export interface Notes {
  readonly names: ViewNames;
  of(step: Step): readonly Remark[];
}

/** A step that has more is in a loop, and the rest would add nothing. */
const MOST_NOTES_A_STEP = 3000;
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

/** Plays each thread of a run back, and notes what it did and where in the user's code. */
export function* takeNotes(lab: Laboratory, { threads }: Specimen, { latest }: State): Task<Notes> {
  const remarks = new Map<Step | undefined, Remark[]>();
  const counts = new Map<Step | undefined, number>();
  const names = new ViewNames(lab.source);
  const witness: Witness = {
    viewMade: (view: WatchedView, step) => names.add(view, stackNow, step?.call.key === "attach"),
    note(note, step) {
      const count = counts.get(step) ?? 0;
      if (count >= MOST_NOTES_A_STEP) return;
      counts.set(step, count + 1);
      const list = remarks.get(step) ?? [];
      const last = list.at(-1);
      const remark = { ...note, location: lab.locator.frames(stackNow())[0], values: valuesAt(note) };
      if (last?.place && note.place && continues(last, remark)) {
        const values = [...last.values, ...remark.values].slice(0, MOST_VALUES);
        list[list.length - 1] = { ...last, place: { ...last.place, to: note.place.to }, values };
      } else {
        list.push(remark);
      }
      remarks.set(step, list);
    },
  };
  for (const last of latest) if (last) yield* threads.show(last, witness);
  return { names, of: (step) => remarks.get(step) ?? [] };
}
