import type { Receiver } from "../drive/receiver.js";
import type { Sender } from "../drive/sender.js";
import type { Setup } from "../drive/setup.js";
import { receiverFor, senderFor } from "../drive/sides.js";
import { percentile } from "../statistics.js";
import type { TurnSamples, TurnTiming } from "./job.js";
import { acceptRing, type Link, offerRing, StallTimer, STOP } from "./link.js";
import { takeSamples, warmUp } from "./sampling.js";

const MOST_TRIPS = 2 ** 18;
/** Attempts between two looks at the clock or at the stop word. A round trip that goes well needs fewer. */
const SPINS = 4096;

function spinOn(side: Sender | Receiver): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (side.attempt() > 0) return true;
  return false;
}

function echoMany(receiver: Receiver, sender: Sender, words: Int32Array): void {
  for (let trip = 0; trip < 64 && spinOn(receiver); trip++) {
    while (!spinOn(sender)) if (Atomics.load(words, STOP) !== 0) return;
  }
}

/** Answers each chunk that comes on one ring with a chunk on another, until it is stopped. */
export async function echo(setup: Setup, link: Link): Promise<void> {
  const sender = senderFor(await offerRing(setup, link), setup);
  const receiver = receiverFor(await acceptRing(setup, link), setup);
  while (Atomics.load(link.words, STOP) === 0) echoMany(receiver, sender, link.words);
}

function waitOn(side: Sender | Receiver, stalls: StallTimer): void {
  if (spinOn(side)) return;
  stalls.note(true, performance.now());
  while (!spinOn(side)) stalls.note(false, performance.now());
}

export async function measureLatency(setup: Setup, link: Link, timing: TurnTiming): Promise<TurnSamples> {
  const receiver = receiverFor(await acceptRing(setup, link), setup);
  const sender = senderFor(await offerRing(setup, link), setup);
  const stalls = new StallTimer(timing.patienceMs);
  const times = new Float64Array(MOST_TRIPS);
  const timeTrips = (ms: number): Float64Array => {
    const start = performance.now();
    let last = start;
    let trips = 0;
    do {
      waitOn(sender, stalls);
      waitOn(receiver, stalls);
      const now = performance.now();
      times[trips++] = (now - last) * 1e6;
      last = now;
    } while (last - start < ms && trips < MOST_TRIPS);
    return times.subarray(0, trips);
  };
  warmUp(receiver, timing.warmUpMs, timeTrips);
  const samples = takeSamples(timing, 2, (ms) => timeTrips(ms).slice());
  Atomics.store(link.words, STOP, 1);
  return percentilesOf(samples);
}

/** Each sample is a list of times, which this sorts. */
export function percentilesOf({
  values,
  wasDisturbed,
}: {
  values: Float64Array[];
  wasDisturbed: boolean;
}): TurnSamples {
  for (const times of values) times.sort();
  const at = (share: number): number[] => values.map((sorted) => percentile(sorted, share));
  return { values: at(0.5), p99: at(0.99), p999: at(0.999), wasDisturbed };
}
