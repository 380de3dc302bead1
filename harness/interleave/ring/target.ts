import { Contract } from "../../../core/history/contract.js";
import type { RacingScenario } from "../../../core/racing-scenario.js";
import { type ScenarioSize, sizeOfScenario } from "../../../core/scenario.js";
import type { SourceLocation } from "../../../spec/results.js";
import { requestFor, type Subject } from "../../../spec/subject.js";
import type { RunState } from "../engine/state.js";
import type { StepTree } from "../engine/step-tree.js";
import type { Task } from "../engine/task.js";
import type { Notes } from "../explain/notes.js";
import { FrameTags } from "./frames.js";

/** What the calls of a scenario need to know of its ring. Its threads are numbered with the producers first. */
export interface RingSetting {
  readonly ring: Subject;
  readonly size: ScenarioSize;
  readonly aged: RacingScenario["aged"];
  readonly contract: Contract;
  readonly frames: FrameTags;
}

/** One newly made ring, and all that has been learnt of its threads. */
export interface RingInstance extends RingSetting {
  readonly threads: StepTree;
}

/** A ring's code, as the explorer runs it. */
export interface ExplorerTarget {
  readonly ring: Subject;
  /** Makes a ring, whose threads take `ScriptedCall`s and return `CallOutcome`s. */
  create(setting: RingSetting): StepTree;
  /** Plays each thread of a run back, and notes what it did and where in the user's code. */
  takeNotes(instance: RingInstance, state: RunState): Task<Notes>;
  locate(error: unknown): SourceLocation | undefined;
}

/** A new ring, as a scenario begins with it. */
export function instanceOf(target: ExplorerTarget, scenario: RacingScenario): RingInstance {
  const { ring } = target;
  const size = sizeOfScenario(scenario);
  const contract = new Contract(ring, size);
  const shape = { element: ring.element, layout: ring.layout, channels: requestFor(ring, size).channels };
  const setting = { ring, size, aged: scenario.aged, contract, frames: new FrameTags(shape, contract.empty.capacity) };
  return { ...setting, threads: target.create(setting) };
}
