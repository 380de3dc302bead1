import type { HistoryEvent, HistoryViolation } from "../../../core/history/history.js";
import { threadNames } from "../../../core/scenario.js";
import { showThrow } from "../../../spec/errors.js";
import { counted } from "../../../spec/phrases.js";
import type { Evidence, ScheduleRow, SourceLocation } from "../../../spec/results.js";
import { currentCall, pathTo, type RunState, stateAfter } from "../engine/state.js";
import type { ThreadStep } from "../engine/step.js";
import type { Task } from "../engine/task.js";
import type { RunProblem } from "../judge.js";
import { isSlotRead } from "../racing-reads.js";
import type { ScriptedCall } from "../ring/calls.js";
import type { ExplorerTarget, RingInstance } from "../ring/target.js";
import { type RacingScenario, racingPhase } from "../scenarios/script.js";
import type { Notes } from "./notes.js";
import { explainRace } from "./race.js";
import { olderValue, spuriousEvent } from "./rare-events.js";
import { type TraceFocus, traceOf } from "./trace.js";
import { CallWording, showLocation } from "./wording.js";

/** What to say of a problem, and what of its run to draw. */
interface Account extends Partial<TraceFocus> {
  readonly message: string;
  readonly location?: SourceLocation;
}

const KEPT_READ =
  " A ring that overwrites may race only in a read that it throws away. To keep one, confirm it with an atomic call" +
  " that also stores, which the writer sees before it writes there.";

function capitalised(sentence: string): string {
  return sentence.replace(/^(filling|emptying|producer|consumer)/, (word) => word[0].toUpperCase() + word.slice(1));
}

/** Explains the problems of one run. */
class Explainer {
  readonly #wording: CallWording;
  readonly #path: ReturnType<typeof pathTo>;

  constructor(
    private readonly target: ExplorerTarget,
    private readonly instance: RingInstance,
    private readonly state: RunState,
    private readonly notes: Notes,
  ) {
    this.#wording = new CallWording(instance);
    this.#path = pathTo(state);
  }

  account(problem: RunProblem): Account {
    switch (problem.kind) {
      case "result":
        return this.#wrongResult(problem.violation);
      case "race": {
        const { race, violation } = problem;
        const details = [race.earlier.step, race.later.step];
        const harm = violation && this.#wrongResult(violation);
        const until = Math.max(this.#path.findIndex(({ step }) => step === race.later.step) + 1, harm?.until ?? 0);
        const { message, location } = explainRace(race, this.notes, harm !== undefined);
        const advice = this.instance.ring.whenFull === "overwrite" && isSlotRead(this.instance, race) ? KEPT_READ : "";
        return { message: message + advice, location, details, until, remark: harm?.remark };
      }
      case "threw": {
        const message = `${this.#callOf(this.state.step as ThreadStep)} ${showThrow(problem.error)}`;
        return { message: capitalised(message), location: this.target.locate(problem.error) };
      }
      case "outside":
        return this.#outside(this.state.step as ThreadStep);
      case "stuck":
        return this.#stuck();
      case "unwoken": {
        const location = this.#lastLocation(problem.thread);
        const call = this.#callOf(this.state.latest[problem.thread] as ThreadStep);
        const message = `A wake-up was lost: ${call} sleeps at ${showLocation(location)} on a word that has changed, and only its time-out will end that.`;
        return { message, location };
      }
      case "hang":
        return this.#hang(problem.thread);
    }
  }

  #wrongResult({ event, expected, explain }: HistoryViolation): Account {
    const wording = this.#wording;
    const call = (one: HistoryEvent): string => wording.call({ ...one, runsAlone: one.isRepeated }, one.tags);
    const message = explain({ call, frames: (tags) => wording.frames(tags) });
    const text = typeof expected === "object" ? wording.expected(event, expected) : expected;
    return {
      message: capitalised(message),
      until: event.end,
      remark: text === undefined ? undefined : { end: event.end, text: `expected ${text}` },
      location: this.#lastLocation(event.thread, event.strandedAt ?? event.end),
    };
  }

  #outside(step: ThreadStep): Account {
    const { verb, place, location } = this.notes.of(step).at(-1) ?? {};
    if (!place) return { message: `${this.#callOf(step)} reaches outside a view.` };
    const access = `${verb}s ${this.notes.names.show(place, true)}`;
    return {
      message: `${showLocation(location)} ${access}, but the view has ${counted(place.view.length, "element")}.`,
      location,
    };
  }

  #stuck(): Account {
    const names = threadNames(this.instance.size);
    const stuck = this.state.latest.filter(
      (step) => step && (step.ending?.kind === "spins" || !step.ending),
    ) as ThreadStep[];
    const parts = stuck.map(({ thread, ending }) => {
      const who = names[thread].includes(" ") ? names[thread] : `the ${names[thread]}`;
      return `${who} ${ending ? "loops" : "sleeps"} for ever at ${showLocation(this.#lastLocation(thread))}`;
    });
    return { message: `No thread can go on: ${parts.join(", and ")}.`, location: this.#lastLocation(stuck[0].thread) };
  }

  #hang(thread: number): Account {
    const last = this.state.latest[thread];
    const call = this.#wording.call(currentCall(this.state, thread) as ScriptedCall);
    const isUnderWay = last !== undefined && !last.ending;
    const location = isUnderWay ? this.#lastLocation(thread) : undefined;
    const more: ScheduleRow[] = [
      ...(isUnderWay ? [] : [{ thread, depth: 0 as const, text: call }]),
      { thread, depth: 1, text: "… loops for ever" },
    ];
    const where = location ? ` after ${showLocation(location)}` : "";
    return {
      message: capitalised(`${call} never returns: it is caught in a loop${where} that no other thread can end.`),
      location,
      more,
    };
  }

  #callOf({ call }: ThreadStep): string {
    return this.#wording.call(call as ScriptedCall);
  }

  /** The line of a thread's last access, up to a time. */
  #lastLocation(thread: number, time = Infinity): SourceLocation | undefined {
    const own = this.#path.filter((state) => state.step.thread === thread && state.time <= time);
    return own.flatMap(({ step }) => this.notes.of(step)).findLast(({ place }) => place)?.location;
  }
}

/** The table, the sentence and the line to blame. */
export function* explain(
  target: ExplorerTarget,
  instance: RingInstance,
  scenario: RacingScenario,
  problem: RunProblem,
): Task<Evidence> {
  const state = (problem.spins ?? []).reduce(stateAfter, problem.state);
  const notes = yield* target.takeNotes(instance, state);
  const { message, location, ...focus } = new Explainer(target, instance, state, notes).account(problem);
  const trace = traceOf(instance, state, notes, { phase: racingPhase(scenario), until: state.time, ...focus });
  // A race is explained by the order that it lacks.
  const rare = spuriousEvent(state, notes) ?? (problem.kind === "race" ? undefined : olderValue(state, notes));
  if (!rare) return { message, location, trace };
  return { message: `${message.replace(/\.?$/, ".")} ${rare.cause}`, location: rare.location ?? location, trace };
}
