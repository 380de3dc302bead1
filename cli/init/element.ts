import { type ElementType, isBigElement } from "../../spec/elements.js";
import { layoutOf } from "../../spec/layouts.js";
import { carries, type FoundQueue, putting, taking, trialOf } from "./queue.js";

/** Values that a type holds and the types after it do not, so the first to carry its own is the ring's. */
const TELLTALES: readonly [ElementType, readonly unknown[]][] = [
  ["any", [{}, "text", {}]],
  ["float64", [0.1, 0.2, -0.3]],
  ["float32", [0.5, 2 ** 100, -1.25]],
  ["int32", [1, 2 ** 31 - 1, -(2 ** 31)]],
  ["uint32", [1, 2 ** 32 - 1, 2]],
  ["int16", [1, 2 ** 15 - 1, -(2 ** 15)]],
  ["uint16", [1, 2 ** 16 - 1, 2]],
  ["uint8", [1, 255, 2]],
  ["int8", [1, 127, -128]],
  ["bigint64", [1n, 2n, -3n]],
  ["biguint64", [1n, 2n ** 64n - 1n, 2n]],
];

const withElement = (queue: FoundQueue, element: ElementType): FoundQueue => ({
  ...queue,
  shape: { ...queue.shape, element },
});

async function keeps(queue: FoundQueue, samples: readonly unknown[]): Promise<boolean> {
  const steps = [putting(queue, samples.length), taking(queue, samples.length)];
  const [, taken] = await queue.runner.run({ ...trialOf(queue, steps), samples });
  return samples.every((sample, index) => sample === taken.samples[index]);
}

/** The queue with the element type that it was seen to keep exactly, or nothing if it keeps none. */
export async function learnElement(queue: FoundQueue): Promise<FoundQueue | undefined> {
  if (layoutOf(queue.shape).hasLengths) return queue;
  // An array of the type itself would turn a value of the wrong sign back into the right one.
  const wide = withElement(queue, "float64");
  const takesWide = await carries(wide);
  for (const [element, samples] of TELLTALES) {
    const typed = withElement(queue, element);
    if (element === "any" && layoutOf(queue.shape).hasChannels) continue;
    if (takesWide && element !== "any" && !isBigElement(element) && !(await keeps(wide, samples))) continue;
    if (await keeps(typed, samples)) return typed;
  }
  return undefined;
}

/** Whether a queue keeps the values that tell its element type from a narrower one. */
export async function keepsElement(queue: FoundQueue): Promise<boolean> {
  const [, samples] = TELLTALES.find(([element]) => element === queue.shape.element) ?? [];
  return !samples || layoutOf(queue.shape).hasLengths || keeps(queue, samples);
}

/** Whether a ring of any values throws when given `null`, which shows that it is not meant to carry it. */
export async function refusesNull(queue: FoundQueue): Promise<boolean> {
  const [put] = await queue.runner.run({ ...trialOf(queue, [putting(queue, 1)]), samples: [null] });
  return put.outcome === "threw";
}
