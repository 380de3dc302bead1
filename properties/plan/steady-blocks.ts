import { basicPairs, type Plan } from "../../core/plan.js";
import { distinct } from "../../core/sizes.js";
import type { Effort } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { capacityHolding, sizeOf } from "./sizes.js";
import { byEffort, movesSingly, type Sweep } from "./sweep.js";

/** Every call starts on a multiple of the block, as in an audio callback: past full, past empty, and with half a block. */
function inStep(plan: Plan, block: number): void {
  const calls = Math.ceil(plan.capacity / block) + 1;
  const half = block >> 1;
  plan.write(half).read(block).write(half).read(half);
  if (plan.ring.ranges && plan.pair.put.carrier === "array" && plan.pair.take.carrier === "array") {
    // The array is one block long, but the range is not.
    const [tail, head] = [{ offset: half }, { offset: 0, after: half }];
    plan.write(half, tail).write(half).write(block).read(half, tail).read(half).read(block);
    plan.write(half, head).write(half).write(block).read(half, head).read(half).read(block);
  }
  for (let lap = 0; lap < 2; lap++) {
    for (let call = 0; call < calls; call++) plan.write(block);
    for (let call = 0; call < calls; call++) plan.read(block);
  }
  plan.drain();
}

/** The same in step up to the end of storage, which a block may then straddle. */
function upToTheEnd(plan: Plan, block: number): void {
  for (let moved = 0; moved < 2 * plan.capacity; moved += block) plan.write(block).read(block);
  plan.drain();
}

/** Rings for audio have short cuts for a block of one size that starts at a multiple of it. Mixed sizes seldom reach them. */
export function steadyBlocks(ring: Subject, effort: Effort): Sweep {
  const blocks = byEffort(
    effort,
    [128],
    [64, 128, 256, 480, 512, 1024],
    [16, 32, 64, 128, 256, 480, 512, 960, 1024, 4096],
  );
  const pairs = basicPairs(ring).filter((pair) => !movesSingly(pair));
  const scenarios = blocks.flatMap((block) =>
    distinct([2, 2.5, 3].map((times) => capacityHolding(ring, times * block))).flatMap((capacity, turn) =>
      pairs.flatMap((pair) =>
        [inStep, upToTheEnd].map((addCalls) => ({
          size: sizeOf(ring, capacity, turn, 2),
          pair,
          build: (plan: Plan) => addCalls(plan, block),
        })),
      ),
    ),
  );
  return { name: "steady blocks", scenarios };
}
