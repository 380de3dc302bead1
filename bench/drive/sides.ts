import type { Consumer, Producer } from "../../spec/contract.js";
import { layoutOf } from "../../spec/layouts.js";
import { QUANTUM } from "../workloads.js";
import { type ChunkCycle, cycleFor, WrongData } from "./pattern.js";
import { deinterleaving, interleaving, needsConversion } from "./planar.js";
import { Receiver } from "./receiver.js";
import { Sender } from "./sender.js";
import { createRing, type Setup, Unsuited } from "./setup.js";
import { readerFor, writerFor } from "./transfers.js";

function cycleOf(setup: Setup): ChunkCycle {
  const { shape, workload } = setup;
  const planar = { element: shape.element, layout: "planar", channels: workload.channels } as const;
  return cycleFor(needsConversion(setup) ? planar : shape, workload.chunk);
}

export function senderFor(producer: Producer, setup: Setup): Sender {
  if (setup.mustNotOverrun && !producer.available) {
    throw new Unsuited("it overwrites when full, and has no available() to hold the producer back");
  }
  const write = writerFor(producer, setup);
  // Chunks of one size are arrays of their own, which lets any ring copy one with a single `set`.
  const asRanges = setup.workload.chunk === "random" && setup.adapter.ranges && !layoutOf(setup.shape).hasLengths;
  return new Sender(needsConversion(setup) ? interleaving(write, setup) : write, cycleOf(setup), asRanges);
}

export function receiverFor(consumer: Consumer, setup: Setup): Receiver {
  const read = readerFor(consumer, setup);
  const { sizes, stream } = cycleOf(setup);
  const cycle = { sizes: setup.workload.kind === "audio" ? [QUANTUM] : sizes, stream };
  return new Receiver(needsConversion(setup) ? deinterleaving(read, setup) : read, cycle);
}

export interface Sides {
  readonly producer: Producer;
  readonly consumer: Consumer;
}

/** A new ring, with both sides in this thread. */
export function openSides(setup: Setup): Sides {
  const handle = createRing(setup);
  return { producer: setup.adapter.attachProducer(handle, 0), consumer: setup.adapter.attachConsumer(handle, 0) };
}

const MOST_EMPTY_READS = 100;

/** Both ends of the cycle in one thread. */
export class Loopback {
  readonly receiver: Receiver;
  readonly #sender: Sender;

  constructor({ producer, consumer }: Sides, setup: Setup) {
    this.#sender = senderFor(producer, setup);
    this.receiver = receiverFor(consumer, setup);
    const delay = setup.adapter.delay?.(setup.adapter.holds(setup.request.capacity)) ?? 0;
    for (let passed = 0; passed < delay; passed += Math.max(1, this.receiver.passOver())) this.#sender.attempt();
    this.receiver.delayBy(delay);
  }

  /** Writes and reads in turn until this many frames have come out. */
  exchange(frames: number): void {
    let emptyReads = 0;
    for (let received = 0; received < frames; ) {
      this.#sender.attempt();
      const given = this.receiver.attempt();
      received += given;
      emptyReads = given === 0 ? emptyReads + 1 : 0;
      if (emptyReads > MOST_EMPTY_READS) throw new WrongData("what was written did not come out");
    }
  }
}
