import type { Consumer } from "../../spec/contract.js";
import { WrongData } from "../drive/pattern.js";
import type { Setup } from "../drive/setup.js";
import { receiverFor, senderFor } from "../drive/sides.js";
import type { TurnSamples, TurnTiming } from "./job.js";
import { percentilesOf } from "./latency.js";
import { acceptRing, ASLEEP, type Link, offerRing, STOP } from "./link.js";
import { takeSamples, warmUp } from "./sampling.js";

/** How long after the consumer's call the producer writes: enough for it to be asleep in the kernel. */
const PAUSE_NS = 100_000;
/** So that a sample of the usual length has the thousand wake-ups that a 99.9th percentile needs. */
const WAKE_UPS_A_MS = 67;

/** One clock for both threads, which `performance.now` is not. */
const nanoseconds = (): number => Number(process.hrtime.bigint());

/** Writes one chunk each time that the consumer has gone to sleep, until it is stopped. */
export async function wake(setup: Setup, link: Link): Promise<void> {
  const sender = senderFor(await offerRing(setup, link), setup);
  const { words, sentAt } = link;
  while (Atomics.load(words, STOP) === 0) {
    if (Atomics.compareExchange(words, ASLEEP, 1, 0) === 0) continue;
    for (const until = nanoseconds() + PAUSE_NS; nanoseconds() < until; );
    sentAt[0] = nanoseconds();
    while (sender.attempt() === 0 && Atomics.load(words, STOP) === 0);
  }
}

/** Nanoseconds from just before a write until the consumer that slept has read it. */
export async function measureWakeUps(setup: Setup, link: Link, timing: TurnTiming): Promise<TurnSamples> {
  const consumer = (await acceptRing(setup, link)) as Required<Consumer>;
  const receiver = receiverFor(consumer, setup);
  const timeOne = (): number => {
    Atomics.store(link.words, ASLEEP, 1);
    if (consumer.waitFor(1, timing.patienceMs) && receiver.attempt() > 0) {
      return nanoseconds() - link.sentAt[0];
    }
    throw new WrongData(`a sleeping consumer got nothing for ${timing.patienceMs / 1000} s`);
  };
  const timeMany = (ms: number): Float64Array => Float64Array.from({ length: 1 + ms * WAKE_UPS_A_MS }, timeOne);
  warmUp(receiver, timing.warmUpMs / 4, timeMany);
  const samples = takeSamples(timing, 1, timeMany);
  Atomics.store(link.words, STOP, 1);
  return percentilesOf(samples);
}
