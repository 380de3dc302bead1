import { runLength } from "./frames.js";
import type { MeasuredQueue } from "./amounts.js";
import { type AdapterEntry, mentions } from "./plan.js";
import { FEW, observe, putting, taking, trialOf } from "./queue.js";

async function reachesEveryConsumer(queue: MeasuredQueue): Promise<boolean> {
  if (!mentions(queue.construction.consumer, "index")) return false;
  const steps = [putting(queue, FEW), taking(queue, FEW), { ...taking(queue, FEW), by: 1 }];
  const [, ...taken] = await queue.runner.run({ ...trialOf(queue, steps), consumers: 2 });
  return taken.every(({ frames }) => runLength(frames) === FEW);
}

/** Whether a full ring has no room until half of it has been read, and then has. */
async function releasesHalves(queue: MeasuredQueue): Promise<boolean> {
  const { holds } = queue;
  if (holds === undefined || holds % 2 !== 0 || queue.full.kept !== "first") return false;
  const takesMoreAfter = async (count: number): Promise<boolean> => {
    const seen = await observe(queue, [
      putting(queue, holds),
      taking(queue, count),
      putting(queue, 1),
      taking(queue, holds, true),
    ]);
    return runLength(seen[3].frames, count) > holds - count;
  };
  return !(await takesMoreAfter(holds / 2 - 1)) && takesMoreAfter(holds / 2);
}

/**
 * `threads`, and `releaseEvery`. That a handle can cross is seen; how many may share a side is only in the names.
 *
 * @param title The name of the file or the package.
 */
export async function learnThreads(queue: MeasuredQueue, title: string): Promise<AdapterEntry[]> {
  const threads = (value: string, guess: string): AdapterEntry => ({ name: "threads", code: `"${value}"`, guess });
  const { isShared, create, producer } = queue.construction;
  if (!isShared) {
    const unseen = queue.runner.module.has(/\bAtomics\./)
      ? ". It uses Atomics, but no way was found to attach to it from another"
      : "";
    return [threads("none", `it stays in one thread, so the stages that need threads are skipped${unseen}`)];
  }
  const halves = {
    name: "releaseEvery",
    code: "(capacity) => capacity / 2",
    guess: "room is meant to come back half a ring at a time",
  };
  const release = (await releasesHalves(queue)) ? [halves] : [];
  if (await reachesEveryConsumer(queue))
    return [threads("broadcast", "every consumer is meant to get every element"), ...release];
  const named =
    /mp[sm]c/i.exec(`${create} ${producer}`) ?? (/spsc/i.test(create + producer) ? null : /mp[sm]c/i.exec(title));
  if (named)
    return [threads(named[0].toLowerCase(), "its name says that several threads may share a side"), ...release];
  return [threads("spsc", 'one producer thread and one consumer thread; "mpsc" and "mpmc" promise more'), ...release];
}
