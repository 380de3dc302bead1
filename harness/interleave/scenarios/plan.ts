import { channelsFor, type Subject } from "../../../spec/subject.js";
import type { RingCall } from "../ring/calls.js";
import type { ScenarioSize } from "../ring/target.js";
import type { Bounds } from "./effort.js";
import * as families from "./families.js";
import type { Scenario } from "./scenario.js";
import { capacityForChunks, type Start, setupFor, smallCapacities, startsFor } from "./starts.js";
import { type Sequence, type Vocabularies, vocabulariesOf } from "./vocabulary.js";

/** Scenarios with one size and one set-up. What is learnt of a thread in one of them serves the others. */
export type Group = readonly Scenario[];

/** Most scenarios have the first of these channel counts. */
const CHANNELS = [2, 1, 3];

function isOffered(sequence: Sequence): sequence is readonly RingCall[] {
  return !sequence.includes(undefined);
}

function hasWait(calls: readonly Sequence[]): boolean {
  return calls.flat().some((made) => made?.kind === "wait");
}

/** Chooses the scenarios for one ring. */
class Planner {
  readonly groups: Group[] = [];
  readonly #channels: readonly number[];
  #crowds = 0;

  constructor(
    private readonly ring: Subject,
    private readonly bounds: Bounds,
    private readonly isLocking: boolean,
  ) {
    this.#channels = channelsFor(ring, CHANNELS);
  }

  /** The simplest first, so that the first failure is a small one. */
  plan(): void {
    const { ring, bounds } = this;
    const capacities = smallCapacities(ring, bounds);
    const deep = capacities.filter((capacity, index) => index === 0 || ring.holds(capacity) <= bounds.deepCapacity);
    for (const capacity of deep) this.#singleCalls(capacity);
    for (const capacity of deep) {
      this.#signals(capacity);
      this.#threeThreads(capacity);
      if (!this.isLocking || capacity === deep.at(-1)) this.#sequences(capacity);
    }
    for (const unit of bounds.units) this.#longChunks(unit);
    for (const capacity of capacities.slice(deep.length)) this.#singleCalls(capacity);
    for (const channels of this.#channels.slice(1, bounds.deepCapacity + 1))
      this.#singleCalls(deep[deep.length - 1], channels);
  }

  #singleCalls(capacity: number, channels?: number): void {
    const held = this.ring.holds(capacity);
    // Under a lock the arithmetic of the wrap runs in one thread at a time, so one position is enough for a larger ring.
    const isBrief = channels !== undefined || (this.isLocking && held > this.bounds.deepCapacity);
    const starts = startsFor(this.ring, held, this.bounds).filter(({ position }) => !isBrief || position === held - 1);
    for (const start of starts) {
      const meetsAll = start.position === 0 && !channels && held <= this.bounds.deepCapacity;
      this.#add({ capacity, channels }, start, (words, all) =>
        this.#paired([families.singleCalls(words, all)], meetsAll),
      );
    }
  }

  #sequences(capacity: number): void {
    for (const start of this.#starts(capacity, this.isLocking)) {
      this.#add({ capacity }, start, (words, all) => this.#shortened(this.#paired([families.sequences(words, all)])));
    }
  }

  #signals(capacity: number): void {
    for (const start of this.#starts(capacity, true)) {
      const isFull = start.fill === this.ring.holds(capacity);
      this.#add({ capacity }, start, (words, all) => [
        ...this.#paired([
          families.flushes(words, all),
          families.formatChanges(words, all),
          ...families.closes(words, all),
        ]),
        ...this.#paired(
          (isFull ? families.waitsForRoom : families.waitsForData)(words, this.#mostAwaited(all)),
          start.position === 0 && all === 1,
        ),
      ]);
    }
  }

  #threeThreads(capacity: number): void {
    const { threads } = this.ring;
    const rivals = [
      ...(threads === "mpsc" || threads === "mpmc"
        ? [{ size: { capacity, producers: 2 }, family: families.rivalProducers }]
        : []),
      ...(threads === "broadcast" || threads === "mpmc"
        ? [{ size: { capacity, consumers: 2 }, family: families.rivalConsumers }]
        : []),
    ];
    for (const start of this.#starts(capacity, true)) {
      for (const { size, family } of rivals) {
        this.#add(size, start, (words, all) =>
          this.#shortened(family(words, all).filter((calls) => this.#affords(calls))),
        );
      }
    }
  }

  /** Three threads at one lock have thousands of schedules, whichever calls they make, so that is tried once. */
  #affords(calls: readonly Sequence[]): boolean {
    if (!this.isLocking || hasWait(calls) || calls.some(({ length }) => length === 0)) return true;
    return this.#crowds++ === 0;
  }

  /** At a lock any two calls can meet in many ways, so there the threads make fewer. Each in turn keeps its second. */
  #shortened(scenarios: Sequence[][]): Sequence[][] {
    if (!this.isLocking) return scenarios;
    return scenarios.map((calls, index) => {
      const longer = calls.filter(({ length }) => length > 1);
      const kept = longer[(index + this.groups.length) % longer.length];
      return hasWait(calls) ? calls : calls.map((own) => own.slice(0, own === kept ? 2 : 1));
    });
  }

  /** An odd unit leaves the two sides' copies differently aligned, and an even one alike. */
  #longChunks(wanted: number): void {
    const { ring } = this;
    const capacity = capacityForChunks(ring, wanted);
    if (capacity === undefined) return;
    const held = ring.holds(capacity);
    const unit = Math.min(wanted, Math.floor(held / 2));
    const { producer, consumer } = vocabulariesOf(ring, held);
    const hasBulk =
      ring.layout === "messages" || [...producer.moves(2), ...consumer.moves(2)].some(({ size }) => size > 1);
    if (!hasBulk || unit <= this.bounds.capacity) return;
    const full = ring.layout === "messages" ? 2 : held;
    for (const start of [
      { position: 0, fill: 0 },
      { position: held - unit, fill: 0 },
      { position: held - unit, fill: full },
    ]) {
      this.#add({ capacity }, start, (words, all) =>
        this.#shortened(this.#paired(families.longChunks(words, all, unit))),
      );
    }
  }

  /** Between messages `available` has no fixed unit, so a wait asks only for some. */
  #mostAwaited(all: number): number {
    return this.ring.layout === "messages" ? 1 : all;
  }

  /** @param isSparse Only the first position and the one before the last, unless the bounds ask for everything. */
  #starts(capacity: number, isSparse = false): Start[] {
    const starts = startsFor(this.ring, this.ring.holds(capacity), this.bounds);
    const positions = [...new Set(starts.map(({ position }) => position))];
    const isKept = (position: number): boolean => position === 0 || position === positions.at(-2);
    return starts.filter(
      ({ position }) => this.bounds.everyFill || !(isSparse || positions.length > 3) || isKept(position),
    );
  }

  /** Unless all are to meet, each sequence meets one of the other side's, and a different one in each group. */
  #paired(pairings: readonly families.Pairing[], meetsAll = false): Sequence[][] {
    return pairings.flatMap((pairing) => {
      const [producer, consumer] = [pairing.producer.filter(isOffered), pairing.consumer.filter(isOffered)];
      if (producer.length === 0 || consumer.length === 0) return [];
      const isFew = producer.length * consumer.length <= 4 * this.bounds.deepCapacity;
      if (this.bounds.everyPairing || isFew || (meetsAll && this.bounds.deepCapacity > 1)) {
        return producer.flatMap((one) => consumer.map((other) => [one, other]));
      }
      return Array.from({ length: Math.max(producer.length, consumer.length) }, (_, index) => [
        producer[(index + this.groups.length) % producer.length],
        consumer[index % consumer.length],
      ]);
    });
  }

  #add(
    given: Partial<ScenarioSize> & Pick<ScenarioSize, "capacity">,
    start: Start,
    choose: (words: Vocabularies, all: number) => Sequence[][],
  ): void {
    const { capacity, channels = this.#channels[0], producers = 1, consumers = 1 } = given;
    const size = { capacity, channels, producers, consumers };
    const held = this.ring.holds(capacity);
    const setup = setupFor(this.ring, size, start);
    const offered = choose(vocabulariesOf(this.ring, held), held).filter((calls) =>
      calls.every(isOffered),
    ) as RingCall[][][];
    const distinct = new Map(offered.map((calls) => [calls.map((own) => own.map(({ key }) => key)).join("|"), calls]));
    if (distinct.size > 0) this.groups.push([...distinct.values()].map((calls) => ({ size, setup, calls })));
  }
}

/** One frame in against one frame out. How many schedules that has tells whether the two sides share a lock. */
export function probeFor(ring: Subject, bounds: Bounds): Scenario {
  const size = {
    capacity: smallCapacities(ring, bounds)[0],
    channels: channelsFor(ring, CHANNELS)[0],
    producers: 1,
    consumers: 1,
  };
  const { producer, consumer } = vocabulariesOf(ring, ring.holds(size.capacity));
  return { size, setup: [], calls: [[producer.move(1)], [consumer.move(1)]] };
}

/** @param isLocking Whether to choose the shorter scenarios that suit a ring with a lock. */
export function planFor(ring: Subject, bounds: Bounds, isLocking = false): Group[] {
  const planner = new Planner(ring, bounds, isLocking);
  planner.plan();
  return planner.groups;
}
