import { once } from "node:events";
import { counted } from "../../spec/phrases.js";
import { WrongData } from "../drive/pattern.js";
import type { Receiver } from "../drive/receiver.js";
import type { Setup } from "../drive/setup.js";
import { receiverFor, senderFor } from "../drive/sides.js";
import { largestChunk } from "../workloads.js";
import type { TurnSamples, TurnTiming } from "./job.js";
import { acceptRing, type Link, offerRing, StallTimer, STOP } from "./link.js";
import { takeSamples, warmUp } from "./sampling.js";

/** Enough calls between two looks at the clock, or at the stop word, that the look costs next to nothing. */
function batchFor({ workload }: Setup): number {
  return Math.max(32, Math.min(512, Math.floor(65_536 / largestChunk(workload))));
}

/** Writes as fast as it can until it is stopped, and then says how much it wrote. */
export async function produce(setup: Setup, link: Link): Promise<void> {
  const sender = senderFor(await offerRing(setup, link), setup);
  const batch = batchFor(setup);
  let sent = 0;
  while (Atomics.load(link.words, STOP) === 0) sent += sender.attemptMany(batch);
  link.port.postMessage(sent);
}

class Meter {
  received = 0;
  readonly #receiver: Receiver;
  readonly #batch: number;
  readonly #stalls: StallTimer;

  constructor(receiver: Receiver, batch: number, stalls: StallTimer) {
    this.#receiver = receiver;
    this.#batch = batch;
    this.#stalls = stalls;
  }

  /** Reads for this long, and until something has come. Returns frames a second. */
  rateOver(ms: number): number {
    const start = performance.now();
    let now = start;
    let frames = 0;
    while (frames === 0 || now - start < ms) {
      const given = this.#receiver.attemptMany(this.#batch);
      now = performance.now();
      this.#stalls.note(given > 0, now);
      frames += given;
    }
    this.received += frames;
    return (1000 * frames) / (now - start);
  }
}

/** Reads what is left once the producer has stopped, and compares the totals. */
function drain(receiver: Receiver, received: number, sent: number, { adapter, workload }: Setup): void {
  let owed = sent - received;
  for (let given = 1; given > 0 && owed >= 0; owed -= given) given = receiver.attemptMany(4);
  const mayStay = adapter.whenShort === "reject" ? largestChunk(workload) - 1 : 0;
  if (owed < 0) throw new WrongData("more came out than went in");
  if (owed > mayStay) throw new WrongData(`${counted(owed, "frame")} went in and never came out`);
}

export async function measureThroughput(setup: Setup, link: Link, timing: TurnTiming): Promise<TurnSamples> {
  const receiver = receiverFor(await acceptRing(setup, link), setup);
  const meter = new Meter(receiver, batchFor(setup), new StallTimer(timing.patienceMs));
  warmUp(receiver, timing.warmUpMs, (ms) => meter.rateOver(ms));
  const samples = takeSamples(timing, 2, (ms) => meter.rateOver(ms));
  receiver.comparesAll = true;
  meter.rateOver(timing.sampleMs / 8);
  Atomics.store(link.words, STOP, 1);
  const [sent] = await once(link.port, "message");
  drain(receiver, meter.received, sent, setup);
  return samples;
}
