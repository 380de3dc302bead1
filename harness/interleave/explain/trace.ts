import { threadNames } from "../../../core/scenario.js";
import { describeSize } from "../../../core/trace.js";
import { layoutOf } from "../../../spec/layouts.js";
import { counted } from "../../../spec/phrases.js";
import type { ScheduleRow, ScheduleTrace } from "../../../spec/results.js";
import { pathTo, type RunState } from "../engine/state.js";
import type { ThreadStep } from "../engine/step.js";
import type { CallOutcome, ScriptedCall } from "../ring/calls.js";
import type { RingInstance } from "../ring/target.js";
import type { Notes } from "./notes.js";
import { CallWording, showRemark } from "./wording.js";

/** Which part of a run to draw, and how. */
export interface TraceFocus {
  /** The phase whose accesses are shown. Calls of the others get one row each. */
  readonly phase: number;
  /** The time of the last step to show. */
  readonly until: number;
  /** Steps of other phases whose calls are to be shown in full too. */
  readonly details?: readonly ThreadStep[];
  /** What to add to the row of the call that returned at this time. */
  readonly remark?: { readonly end: number; readonly text: string };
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

function setupOf({ ring, size, aged }: RingInstance, switches: number): string {
  const schedule = ["no call interrupted", "one thread switch"][switches];
  // The columns show how many threads there are.
  const described = describeSize(ring, { ...size, producers: 1, consumers: 1 });
  const age = aged ? `, with its counters as after ${counted(Number(aged.start), layoutOf(ring).unit)}` : "";
  return `${described}${age}, ${schedule ?? counted(switches, "thread switch", "thread switches")}`;
}

/** A run as a table with a column for each thread. */
export function traceOf(instance: RingInstance, state: RunState, notes: Notes, focus: TraceFocus): ScheduleTrace {
  const wording = new CallWording(instance);
  const path = pathTo(state);
  const spans = spansOf(path);
  const rows: ScheduleRow[] = [];
  let switches = 0;
  path.slice(0, focus.until).forEach(({ step, parent }, index) => {
    const { steps, phase } = spans[index];
    const { ending } = steps[steps.length - 1];
    const isDetailed =
      phase === focus.phase || ending?.kind !== "returned" || steps.some((own) => focus.details?.includes(own));
    const last = parent.step;
    if (last && last.thread !== step.thread && !last.ending && last.pause?.kind !== "sleep") switches++;
    if (step.opens && (isDetailed || phase >= state.script.prologue)) {
      const text = wording.callWithResult(
        step.call as ScriptedCall,
        ending?.kind === "returned" ? (ending.value as CallOutcome) : undefined,
      );
      rows.push({
        thread: step.thread,
        depth: 0,
        text: path[(focus.remark?.end ?? 0) - 1]?.step === steps.at(-1) ? `${text}, ${focus.remark?.text}` : text,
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
