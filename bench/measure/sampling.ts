import type { Receiver } from "../drive/receiver.js";
import type { TurnTiming } from "./job.js";

/** Many short steps: a pause for the compiler, in either thread, then uses up one of them and not the whole warm-up. */
const STEPS = 20;

/**
 * Runs `work` until the code is optimised, comparing every sample and two of each read in turn, so that neither way
 * is new to the compiler later. It leaves the receiver comparing two.
 */
export function warmUp(receiver: Receiver, totalMs: number, work: (ms: number) => void): void {
  for (let step = 0; step < STEPS; step++) {
    receiver.comparesAll = step % 2 === 0;
    // The first steps are as short as can be, so that both ways have been seen before anything is compiled.
    work(step < 2 ? 0 : totalMs / (STEPS - 2));
  }
}

/** Threads that spin use all the processor time there is for them, unless something else takes it. */
const LEAST_SHARE_OF_CORES = 0.75;

/** Takes a turn's samples, and sees whether its threads had a core each meanwhile. */
export function takeSamples<Sample>(
  { samples, sampleMs }: TurnTiming,
  threads: number,
  sample: (ms: number) => Sample,
): { values: Sample[]; wasDisturbed: boolean } {
  const [usage, start] = [process.cpuUsage(), performance.now()];
  const values = Array.from({ length: samples }, () => sample(sampleMs));
  const { user, system } = process.cpuUsage(usage);
  const share = (user + system) / 1000 / (performance.now() - start) / threads;
  return { values, wasDisturbed: share < LEAST_SHARE_OF_CORES };
}
