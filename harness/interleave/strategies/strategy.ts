import type { Choices, StepInterest } from "../engine/scheduler.js";
import type { RunState } from "../engine/state.js";
import type { ThreadStep } from "../engine/step.js";

/** Decides which schedules of a scenario are run. */
export interface Strategy {
  /** Where the next schedule begins: at `start`, or where it parts from an earlier one. None if there are no more. */
  nextSchedule(start: RunState): RunState | undefined;
  /** One of the moves, of which there is at least one. None leaves this schedule unfinished. */
  nextStep(state: RunState, choices: Choices): ThreadStep | undefined;
  /** Which moves it may choose in a state. Without this it is shown all of them. */
  interest?(state: RunState): StepInterest;
}
