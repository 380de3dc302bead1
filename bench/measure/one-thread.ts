import type { Setup } from "../drive/setup.js";
import { Loopback, openSides } from "../drive/sides.js";
import { meanChunk } from "../workloads.js";
import type { TurnSamples, TurnTiming } from "./job.js";
import { takeSamples, warmUp } from "./sampling.js";

/** Nanoseconds to write a chunk and read it back. */
export async function measureCalls(setup: Setup, timing: TurnTiming): Promise<TurnSamples> {
  const { Bench } = await import("tinybench");
  const loopback = new Loopback(openSides(setup), setup);
  const chunk = meanChunk(setup.workload);
  // One call is shorter than a look at the clock, so each timed task makes many.
  const chunks = Math.max(16, Math.min(2048, Math.ceil(65_536 / chunk)));
  const meanOver = (ms: number): number => {
    const bench = new Bench({ time: ms, iterations: 1, warmup: false, throws: true });
    const [{ result }] = bench.add("exchange", () => loopback.exchange(chunks * chunk), { async: false }).runSync();
    if (result.state !== "completed") throw new Error(`The timing ended as "${result.state}".`);
    return (result.latency.mean * 1e6) / chunks;
  };
  warmUp(loopback.receiver, timing.warmUpMs, meanOver);
  const samples = takeSamples(timing, 1, meanOver);
  loopback.receiver.comparesAll = true;
  loopback.exchange(2 * setup.workload.capacity);
  return samples;
}
