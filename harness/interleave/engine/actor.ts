import { describeThrown } from "../../../spec/errors.js";
import { isRefusedProxy } from "../instrument/blind-spots.js";
import { running } from "../instrument/observer.js";
import { Blind, WORKS_BETWEEN_CALLS } from "./blind.js";
import { Clock } from "./clock.js";
import type { EndlessLoops } from "./loops.js";
import type { Witness } from "./note.js";
import { Recorder } from "./recorder.js";
import type { Call, Step } from "./step.js";
import { type Assignment, Tape, type Workspace } from "./tape.js";
import { microtasksDone, type Task } from "./task.js";

/** Makes one call in a thread. A promise is awaited as part of the call. */
export type Perform = (call: Call) => unknown;

/** One live copy of a thread's code, with its private state. Between calls it can be kept, and go on later. */
export class Actor {
  readonly #clock = new Clock();

  constructor(
    private readonly perform: Perform,
    private readonly workspace: Workspace,
    private readonly loops: EndlessLoops,
  ) {}

  /** Runs one call, and gives the steps that it took beyond the known ones. */
  *run(assignment: Assignment, witness?: Witness): Task<Step[]> {
    const tape = new Tape(assignment, this.workspace);
    const recorder = new Recorder(assignment.thread, tape, this.#clock, this.loops, witness);
    const returned = (value: unknown): void => recorder.finish({ kind: "returned", value, elapsed: recorder.elapsed });
    const threw = (error: unknown): void => {
      if (!recorder.isOver && isRefusedProxy(error)) {
        recorder.blindness = new Blind(`hands shared memory to native code (${describeThrown(error)})`);
      }
      recorder.finish({ kind: "threw", error });
    };
    const alarms = this.#clock.alarms.size;
    running.observer = recorder;
    try {
      const value = this.perform(assignment.call);
      if (value instanceof Promise) {
        value.then(returned, threw);
        for (yield microtasksDone(); !recorder.isOver; yield microtasksDone()) recorder.idle();
      } else {
        if (assignment.previous && this.#clock.alarms.size > alarms) recorder.blind(WORKS_BETWEEN_CALLS);
        returned(value);
      }
    } catch (error) {
      threw(error);
    }
    running.observer = undefined;
    if (recorder.blindness) throw recorder.blindness;
    return tape.recorded;
  }
}
