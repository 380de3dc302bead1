import { isDeepStrictEqual } from "node:util";
import { HappensBefore, type Race } from "./engine/happens-before.js";
import type { Patch } from "./engine/memory.js";
import type { Range } from "./engine/ranges.js";
import type { Scheduler } from "./engine/scheduler.js";
import { pathTo, type RunState } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import type { Task } from "./engine/task.js";
import type { RingInstance } from "./ring/target.js";

type Path = ReturnType<typeof pathTo>;

/** A step without its plain reads of these bytes. */
function withoutReads(step: ThreadStep, { start, end }: Range): ThreadStep {
  const accesses = step.accesses.flatMap((access) => {
    if (access.mode !== "read") return [access];
    const before = { ...access, end: Math.min(access.end, start) };
    return [before, { ...access, start: Math.max(access.start, end) }].filter((part) => part.start < part.end);
  });
  return { ...step, accesses };
}

/** Whether a race is between a consumer's plain read and a plain write. */
export function isSlotRead({ contract }: RingInstance, { earlier, later }: Race): boolean {
  const [read, write] = earlier.access.mode === "read" ? [earlier, later] : [later, earlier];
  return read.access.mode === "read" && write.access.mode === "write" && read.step.thread >= contract.producers;
}

/** What a step does that its caller or another thread could tell. */
function effectsOf({ writes, signals, pause, ending }: ThreadStep): unknown {
  return [writes, signals, pause, ending];
}

/**
 * In a ring that overwrites, a consumer may read a slot while the producer writes it, if it then throws away what it
 * read. Such a read can get the bytes from before the write or from after it. So the consumer is run again with the
 * ones that it did not get: if nothing that it does or returns changes, it did not use them.
 */
export class RacingReads {
  constructor(
    private readonly instance: RingInstance,
    private readonly scheduler: Scheduler,
  ) {}

  /** The first race of a run that is not of that kind. */
  *firstHarmfulRace(state: RunState): Task<Race | undefined> {
    const path = pathTo(state).filter(({ parent }) => parent.phase >= state.script.prologue);
    const steps = path.map(({ step }) => step);
    for (let { race } = state.order; race; ) {
      const { earlier, later } = race;
      const [read, write] = earlier.access.mode === "read" ? [earlier, later] : [later, earlier];
      const [readAt, writeAt] = [steps.indexOf(read.step), steps.indexOf(write.step)];
      const start = Math.max(read.access.start, write.access.start);
      const range = { start, end: Math.min(read.access.end, write.access.end) };
      const other = this.scheduler.memoryAt(readAt < writeAt ? path[writeAt] : path[writeAt].parent).read(range);
      if (!isSlotRead(this.instance, race) || !(yield* this.#ignores(path.slice(readAt), other))) {
        return { ...race, ...this.#inRun(race, path, steps) };
      }
      steps[readAt] = withoutReads(steps[readAt], range);
      race = steps.reduce((order, step) => order.after(step), HappensBefore.start(state.latest.length)).race;
    }
    return undefined;
  }

  /** The same race, between the steps as they were taken. */
  #inRun({ earlier, later }: Race, path: Path, steps: readonly ThreadStep[]): Pick<Race, "earlier" | "later"> {
    const [first, second] = [earlier, later].map((one) => ({ ...one, step: path[steps.indexOf(one.step)].step }));
    return { earlier: first, later: second };
  }

  /** Whether the thread of the first step does the same to the end of the run, if that step reads `other`. */
  *#ignores(path: Path, other: Patch): Task<boolean> {
    const { threads } = this.instance;
    const { thread } = path[0].step;
    let last = path[0].step.previous;
    for (const { step, parent } of path.filter((state) => state.step.thread === thread)) {
      let memory = this.scheduler.memoryAt(parent);
      const isFirst = step === path[0].step;
      if (isFirst && memory.holds(other)) return true;
      // The step may have loaded an older value than memory holds.
      if (isFirst || !step.reads.every((patch) => memory.holds(patch))) {
        memory = memory.clone();
        for (const patch of isFirst ? [...step.reads, other] : step.reads) memory.write(patch);
      }
      const surroundings = { memory, waiters: parent.waiters, answer: step.answer, isSpurious: step.isSpurious };
      if (!threads.recall(thread, last, step.call, surroundings))
        yield* threads.learn(thread, last, step.call, surroundings);
      last = threads.recall(thread, last, step.call, surroundings) as ThreadStep;
      if (!isDeepStrictEqual(effectsOf(last), effectsOf(step))) return false;
    }
    return true;
  }
}
