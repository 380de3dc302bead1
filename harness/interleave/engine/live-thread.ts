import { microtasksDone } from "../../../core/guard.js";
import { describeThrown } from "../../../spec/errors.js";
import { isRefusedProxy } from "../instrument/blind-spots.js";
import { running } from "../instrument/observer.js";
import { Unobservable, WORKS_BETWEEN_CALLS } from "./unobservable.js";
import { VirtualClock } from "./clock.js";
import type { EndlessLoops } from "./loops.js";
import type { NoteListener } from "./note.js";
import { Recorder } from "./recorder.js";
import type { ThreadCall, ThreadStep } from "./step.js";
import { type CallRequest, StepLog, type Workspace } from "./step-log.js";
import type { Task } from "./task.js";

/** Makes one call in a thread. A promise is awaited as part of the call. */
export type Perform = (call: ThreadCall) => unknown;

/** One live copy of a thread's code, with its private state. Between calls it can be kept, and go on later. */
export class LiveThread {
  readonly #clock = new VirtualClock();

  constructor(
    private readonly perform: Perform,
    private readonly workspace: Workspace,
    private readonly loops: EndlessLoops,
  ) {}

  /** Runs one call, and gives the steps that it took beyond the known ones. */
  *run(request: CallRequest, listener?: NoteListener): Task<ThreadStep[]> {
    const log = new StepLog(request, this.workspace);
    const recorder = new Recorder(request.thread, log, this.#clock, this.loops, listener);
    const returned = (value: unknown): void => recorder.finish({ kind: "returned", value, elapsed: recorder.elapsed });
    const threw = (error: unknown): void => {
      if (!recorder.isOver && isRefusedProxy(error)) {
        recorder.unobservable = new Unobservable(`hands shared memory to native code (${describeThrown(error)})`);
      }
      recorder.finish({ kind: "threw", error });
    };
    const alarms = this.#clock.alarms.size;
    running.observer = recorder;
    try {
      const value = this.perform(request.call);
      if (value instanceof Promise) {
        value.then(returned, threw);
        for (yield microtasksDone(); !recorder.isOver; yield microtasksDone()) recorder.idle();
      } else {
        if (request.previous && this.#clock.alarms.size > alarms) recorder.blind(WORKS_BETWEEN_CALLS);
        returned(value);
      }
    } catch (error) {
      threw(error);
    }
    running.observer = undefined;
    if (recorder.unobservable) throw recorder.unobservable;
    return log.recorded;
  }
}
