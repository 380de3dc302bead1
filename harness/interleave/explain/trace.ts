import { counted, grouped } from "../../../spec/phrases.js";
import type { ScheduleRow, ScheduleTrace } from "../../../spec/results.js";
import { pathTo, type RunState } from "../engine/state.js";
import type { ThreadStep } from "../engine/step.js";
import type { Outcome, RingCall } from "../ring/calls.js";
import type { RingInstance } from "../ring/target.js";
import { threadNames } from "../scenarios/scenario.js";
import type { Notes } from "./notes.js";
import { CallWording, showRemark } from "./wording.js";

/** Which part of a run to draw, and how. */
export interface Focus {
  /** The phase whose accesses are shown. Calls of the others get one row each. */
  readonly phase: number;
  /** The time of the last step to show. */
  readonly until: number;
  /** Steps of other phases whose calls are to be shown in full too. */
  readonly details?: readonly ThreadStep[];
  /** What to add to the row of the call that began at this time. */
  readonly remark?: { readonly start: number; readonly text: string };
  /** Rows to put at the end. */
  readonly more?: readonly ScheduleRow[];
}

/** One call of a run. */
interface Span {
  readonly steps: ThreadStep[];
  readonly phase: number;
}

const MOST_ROWS_A_STEP = 12;

/** For each step of a path, the call that it belongs to. */
function spansOf(path: ReturnType<typeof pathTo>): Span[] {
  const open: Span[] = [];
  return path.map(({ step, parent }) => {
    if (step.opens) open[step.thread] = { steps: [], phase: parent.phase };
    open[step.thread].steps.push(step);
    return open[step.thread];
  });
}

function accessRows(step: ThreadStep, notes: Notes): ScheduleRow[] {
  const { thread, ending } = step;
  const all = notes
    .of(step)
    .map(
      (remark): ScheduleRow => ({ thread, depth: 1, text: showRemark(remark, notes.names), location: remark.location }),
    );
  const distinct = [...new Map(all.map((row) => [`${row.text} ${row.location?.line}`, row])).values()];
  const isLoop = ending?.kind === "spins" || (step.isLoop && distinct.length < all.length);
  const rows = isLoop ? distinct : all;
  const note = (text: string): ScheduleRow => ({ thread, depth: 1, text });
  if (rows.length > MOST_ROWS_A_STEP) rows.splice(MOST_ROWS_A_STEP / 2, rows.length - MOST_ROWS_A_STEP, note("…"));
  return isLoop ? [...rows, note(ending?.kind === "spins" ? "… and so on for ever" : "… and so on")] : rows;
}

function setupOf({ size, capacity, frames }: RingInstance, switches: number): string {
  const { channels } = frames.shape;
  return [
    `capacity ${grouped(size.capacity)}${capacity === size.capacity ? "" : ` (holds ${grouped(capacity)})`}`,
    ...(channels > 1 ? [`${channels} channels`] : []),
    ["no call interrupted", "one thread switch"][switches] ?? counted(switches, "thread switch", "thread switches"),
  ].join(", ");
}

/** A run as a table with a column for each thread. */
export function traceOf(instance: RingInstance, state: RunState, notes: Notes, focus: Focus): ScheduleTrace {
  const wording = new CallWording(instance);
  const path = pathTo(state);
  const spans = spansOf(path);
  const rows: ScheduleRow[] = [];
  let switches = 0;
  path.slice(0, focus.until).forEach(({ step, time, parent }, index) => {
    const { steps, phase } = spans[index];
    const { ending } = steps[steps.length - 1];
    const isDetailed =
      phase === focus.phase || ending?.kind !== "returned" || steps.some((own) => focus.details?.includes(own));
    const last = parent.step;
    if (last && last.thread !== step.thread && !last.ending && last.pause?.kind !== "sleep") switches++;
    if (step.opens && (isDetailed || phase >= state.script.prologue)) {
      const text = wording.callWithResult(
        step.call as RingCall,
        ending?.kind === "returned" ? (ending.value as Outcome) : undefined,
      );
      rows.push({
        thread: step.thread,
        depth: 0,
        text: focus.remark?.start === time ? `${text}, ${focus.remark.text}` : text,
      });
    }
    if (isDetailed) rows.push(...accessRows(step, notes));
  });
  return {
    kind: "schedule",
    setup: setupOf(instance, switches),
    threads: threadNames(instance.size),
    rows: [...rows, ...(focus.more ?? [])],
  };
}
