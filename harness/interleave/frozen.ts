import type { ScheduleTrace, SourceLocation } from "../../spec/results.js";
import { explore } from "./engine/explore.js";
import { Scheduler } from "./engine/scheduler.js";
import { initialState, type RunState, stateAfter } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import type { Task } from "./engine/task.js";
import { traceOf } from "./explain/trace.js";
import type { ScriptedCall } from "./ring/calls.js";
import type { ExplorerTarget, RingInstance } from "./ring/target.js";
import { type RacingScenario, racingPhase, scriptFor } from "./scenarios/script.js";

/** One call, run alone while every other thread is frozen where it stands. */
export interface SoloRun {
  readonly thread: number;
  readonly call: ScriptedCall;
  /** `blocked`: it went to sleep, with a time-out or without. `spun`: it loops until another thread moves. */
  readonly outcome: "returned" | "blocked" | "spun" | "threw" | "outside";
  /** Its atomic operations and looks at the clock, every round of a loop included. */
  readonly operations: number;
  /** It went round a loop that did nothing new, whether or not it then gave up. */
  readonly looped: boolean;
  /** The names of the `Atomics` calls that it made, each once. */
  readonly atomics: readonly string[];
  readonly steps: readonly ThreadStep[];
  /** The run at the end of those steps. */
  readonly state: RunState;
}

/** A scheduler holds a copy of the ring's memory, so the scenarios of one ring share it. */
const idleSchedulers = new WeakMap<RingInstance, Scheduler>();

function* runAlone(scheduler: Scheduler, from: RunState, thread: number): Task<SoloRun | undefined> {
  const steps: ThreadStep[] = [];
  let state = from;
  do {
    const { moves, spins } = yield* scheduler.options(state);
    const step = [...moves, ...spins].find((option) => option.thread === thread && option.answer >= 0);
    if (!step) return undefined;
    steps.push(step);
    state = stateAfter(state, step);
  } while (!state.step?.ending && state.step?.pause?.kind !== "sleep");
  const { call, ending } = state.step;
  return {
    thread,
    call: call as ScriptedCall,
    outcome: !ending ? "blocked" : ending.kind === "spins" ? "spun" : ending.kind,
    operations: steps.reduce((sum, { operations }) => sum + operations, 0),
    looped: steps.some(({ isLoop }) => isLoop),
    atomics: [...new Set(steps.flatMap(({ atomics }) => atomics))],
    steps,
    state,
  };
}

/**
 * In every state that a scenario's threads can reach together, freezes them, and has each that is between calls make
 * its next call alone. The first result of `inspect` ends the search, and is returned.
 */
export function* freezeEverywhere<T>(
  instance: RingInstance,
  scenario: RacingScenario,
  inspect: (run: SoloRun) => T | undefined,
): Task<T | undefined> {
  // It is put back only at the end, since one that the watchdog has stopped is of no more use.
  const scheduler = idleSchedulers.get(instance) ?? new Scheduler(instance.threads);
  idleSchedulers.delete(instance);
  const phase = racingPhase(scenario);
  const states: RunState[] = [];
  yield* explore(scheduler, initialState(scriptFor(scenario, instance)), (state) => {
    if (state.phase === phase) states.push(state);
    return state.phase > phase ? "skip" : undefined;
  });
  for (const state of states.sort((one, other) => one.time - other.time)) {
    for (const [thread, last] of state.latest.entries()) {
      const run = last?.ending?.kind === "returned" ? yield* runAlone(scheduler, state, thread) : undefined;
      const found = run && inspect(run);
      if (found !== undefined) return found;
    }
    yield;
  }
  idleSchedulers.set(instance, scheduler);
  return undefined;
}

/** What a solo run looks like to a person. */
export interface SoloAccount {
  readonly trace: ScheduleTrace;
  /** Each thing that the call did, in order: `read`, `write`, or the name of an `Atomics` call, and where. */
  readonly actions: readonly { readonly verb: string; readonly location: SourceLocation | undefined }[];
}

export function* describeSolo(
  target: ExplorerTarget,
  instance: RingInstance,
  scenario: RacingScenario,
  { state, steps }: SoloRun,
): Task<SoloAccount> {
  const notes = yield* target.takeNotes(instance, state);
  return {
    trace: traceOf(instance, state, notes, { phase: racingPhase(scenario), until: state.time }),
    actions: steps.flatMap((step) => notes.of(step)).map(({ verb, location }) => ({ verb, location })),
  };
}
