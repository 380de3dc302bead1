import type { Receiver } from "../drive/receiver.js";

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
