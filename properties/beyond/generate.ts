import fc from "fast-check";
import type { Effort } from "../../spec/stage.js";
import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import type { CallKind } from "./kind.js";
import type { Call, Run } from "./run.js";

/** Some random runs that share their capacities. */
export interface Batch {
  readonly runs: fc.Arbitrary<Run>;
  readonly count: number;
}

const CAPACITIES = {
  frames: { small: [1, 2, 3, 4, 5, 6, 8, 9], large: [128, 441, 1100] },
  messages: { small: [16, 24, 32, 64], large: [256, 1024, 5000] },
};
const BATCHES: Readonly<Record<Effort, number>> = { quick: 1, default: 3, thorough: 64 };
/** A batch has at most this many runs, and fewer where each is long. */
const MOST_RUNS = 120;
const FRAMES_PER_BATCH = 4000;

function runsOf(ring: Subject, kinds: readonly CallKind[], capacities: readonly number[]): fc.Arbitrary<Run> {
  const most = Math.max(...capacities.map(ring.holds));
  const count = fc.oneof(fc.nat(3), fc.nat(most + 1));
  const calls = kinds.flatMap(({ name, generate }) =>
    generate ? [generate({ ring, count }).map((fields): Call => ({ name, ...fields }))] : [],
  );
  return fc.record({
    size: fc.record({
      capacity: fc.constantFrom(...capacities),
      channels: fc.constantFrom(...channelsFor(ring, [1, 2, 3, 8])),
      sampleRate: fc.constantFrom(...(ring.sampleRates ?? [undefined])),
    }),
    calls: fc.array(fc.oneof(...calls), { maxLength: 30, size: "max" }),
  });
}

/** The random part of the work: small rings first, where failures are short. */
export function batchesFor(ring: Subject, kinds: readonly CallKind[], effort: Effort): Batch[] {
  const { small, large } = CAPACITIES[ring.layout === "messages" ? "messages" : "frames"];
  const allowed = capacitiesFor(ring, [...small, ...large]).sort((a, b) => a - b);
  const isSmall = (capacity: number): boolean => capacity === allowed[0] || capacity <= 64;
  const tiers = [allowed.filter(isSmall), allowed.filter((capacity) => !isSmall(capacity)).slice(0, large.length)];
  return tiers
    .filter((capacities) => capacities.length > 0)
    .flatMap((capacities) => {
      const count = Math.min(MOST_RUNS, Math.ceil(FRAMES_PER_BATCH / Math.max(...capacities)));
      return new Array<Batch>(BATCHES[effort]).fill({ runs: runsOf(ring, kinds, capacities), count });
    });
}
