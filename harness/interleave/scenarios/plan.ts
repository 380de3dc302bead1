import type { ScenarioSize } from "../../../core/scenario.js";
import { distinct } from "../../../core/sizes.js";
import { layoutOf } from "../../../spec/layouts.js";
import { mayBlock } from "../../../spec/offered.js";
import { callOf, countOf, type Op } from "../../../spec/op.js";
import { channelsFor, type Subject } from "../../../spec/subject.js";
import type { SearchBounds } from "./effort.js";
import * as families from "./families.js";
import { isPlayable, type RacingScenario } from "./script.js";
import { type BothSides, type OpSequence, sidesOf } from "./side-ops.js";
import { capacityForChunks, type RingStart, setupFor, smallCapacities, startsFor } from "./starts.js";

/** Scenarios with one size and one set-up. What is learnt of a thread in one of them serves the others. */
export type ScenarioGroup = readonly RacingScenario[];

/** Most scenarios have the first of these channel counts. */
export const CHANNELS = [2, 1, 3];

function isOffered(sequence: OpSequence): sequence is readonly Op[] {
  return !sequence.includes(undefined);
}

export function hasManyProducers({ threads }: Subject): boolean {
  return threads === "mpsc" || threads === "mpmc";
}

export function hasManyConsumers({ threads }: Subject): boolean {
  return threads === "broadcast" || threads === "mpmc";
}

/** Chooses the scenarios for one ring. */
class Planner {
  readonly groups: ScenarioGroup[] = [];
  readonly #channels: readonly number[];
  #busyTriples = 0;

  constructor(
    private readonly ring: Subject,
    private readonly bounds: SearchBounds,
    private readonly isLocking: boolean,
  ) {
    this.#channels = channelsFor(ring, CHANNELS);
  }

  /** The simplest first, so that the first failure is a small one. */
  plan(): void {
    const { ring, bounds } = this;
    const capacities = smallCapacities(ring, bounds.capacity);
    const deep = capacities.filter((capacity, index) => index === 0 || ring.holds(capacity) <= bounds.deepCapacity);
    const deepest = deep[deep.length - 1];
    for (const capacity of deep) this.#singleCalls(capacity);
    for (const capacity of deep) {
      this.#signals(capacity);
      this.#pastTheCapacity(capacity);
      this.#threeThreads(capacity);
      if (!this.isLocking || capacity === deepest) this.#sequences(capacity);
    }
    this.#runningOut();
    this.#lateAttaches(deepest);
    for (const unit of bounds.units) this.#longChunks(unit);
    for (const capacity of capacities.slice(deep.length)) this.#singleCalls(capacity);
    for (const channels of this.#channels.slice(1, bounds.deepCapacity + 1)) this.#singleCalls(deepest, channels);
  }

  /** Producers meet an empty ring, and one with room for only two of them. Consumers meet data for all three. */
  planThreeRivals(): void {
    const { ring } = this;
    const capacities = smallCapacities(ring, 4);
    const capacity = capacities.find((each) => ring.holds(each) >= 3) ?? capacities[capacities.length - 1];
    const held = ring.holds(capacity);
    if (hasManyProducers(ring))
      for (const room of distinct([held, 2]).filter((each) => each <= held))
        this.#add({ capacity, producers: 3 }, { position: 0, fill: held - room }, ({ producer }) => [
          [[producer.move(1)], [producer.move(1)], [producer.move(1)], []],
        ]);
    if (ring.threads === "mpmc")
      this.#add({ capacity, consumers: 3 }, { position: 0, fill: Math.min(held, 3) }, ({ consumer }) => [
        [[], [consumer.move(1)], [consumer.move(1)], [consumer.move(1)]],
      ]);
  }

  #singleCalls(capacity: number, channels?: number): void {
    const held = this.ring.holds(capacity);
    // Under a lock the arithmetic of the wrap runs in one thread at a time, so one position is enough for a larger ring.
    const isBrief = channels !== undefined || (this.isLocking && held > this.bounds.deepCapacity);
    const starts = startsFor(this.ring, held, this.bounds).filter(({ position }) => !isBrief || position === held - 1);
    for (const start of starts) {
      const meetsAll = start.position === 0 && !channels && held <= this.bounds.deepCapacity;
      this.#add({ capacity, ...(channels && { channels }) }, start, (sides, all) =>
        this.#paired([families.singleCalls(sides, all)], meetsAll),
      );
    }
  }

  #sequences(capacity: number): void {
    for (const start of this.#starts(capacity, this.isLocking)) {
      this.#add({ capacity }, start, (sides, all) => this.#shortened(this.#paired([families.sequences(sides, all)])));
    }
  }

  #signals(capacity: number): void {
    const { ring } = this;
    for (const start of this.#starts(capacity, true)) {
      const waits = start.fill === ring.holds(capacity) ? families.waitsForRoom : families.waitsForData;
      this.#add({ capacity }, start, (sides, all) => {
        const closes = families.closes(sides, all, ring.whenFull === "block");
        // Between messages `available` has no fixed unit, so a wait asks only for some.
        const awaited = layoutOf(ring).hasLengths ? 1 : all;
        return [
          ...this.#paired([families.flushes(sides, all), families.formatChanges(sides, all), ...closes]),
          ...this.#paired(waits(sides, awaited), start.position === 0 && all === 1),
        ];
      });
    }
  }

  /** It takes a ring that is neither empty nor full, whatever the bounds. */
  #runningOut(): void {
    const { ring } = this;
    const capacity = smallCapacities(ring, 4).find((each) => ring.holds(each) > 1);
    if (capacity === undefined) return;
    this.#add({ capacity }, { position: 0, fill: 1 }, ({ producer, consumer }) =>
      families.runsOut(consumer, producer, ring.whenShort === "block").map(([waiter, peer]) => [peer, waiter]),
    );
    this.#add({ capacity }, { position: 0, fill: ring.holds(capacity) - 1 }, ({ producer, consumer }) =>
      families.runsOut(producer, consumer, ring.whenFull === "block"),
    );
  }

  #pastTheCapacity(capacity: number): void {
    const { whenFull } = this.ring;
    for (const start of this.#starts(capacity, true)) {
      this.#add({ capacity }, start, (sides, all) =>
        this.#paired([
          ...(["block", "grow", "pipe"].includes(whenFull) ? [families.longWrites(sides, all)] : []),
          ...(["overwrite", "grow"].includes(whenFull) ? [families.laps(sides, all)] : []),
        ]),
      );
    }
  }

  #threeThreads(capacity: number): void {
    const { ring } = this;
    const add = (size: ScenarioSize, start: RingStart, family: typeof families.rivalProducers, blocks: boolean): void =>
      this.#add(size, start, (sides, all) =>
        this.#shortened(
          family(sides, all, blocks).filter((threads) => threads.every(isOffered) && this.#affords(threads)),
        ),
      );
    for (const start of this.#starts(capacity, true)) {
      if (hasManyProducers(ring))
        add({ capacity, producers: 2 }, start, families.rivalProducers, ring.whenFull === "block");
      if (hasManyConsumers(ring))
        add({ capacity, consumers: 2 }, start, families.rivalConsumers, ring.whenShort === "block");
    }
  }

  /** The readers of a broadcast have to attach before the first write. */
  #lateAttaches(capacity: number): void {
    const { ring } = this;
    const choose = ({ producer, consumer }: BothSides): OpSequence[][] => [[[producer.move(1)], [consumer.move(1)]]];
    const empty = { position: 0, fill: 0 };
    this.#add({ capacity, attachesLate: "producer" }, empty, choose);
    for (const fill of ring.threads === "broadcast" ? [] : [0, 1])
      this.#add({ capacity, attachesLate: "consumer" }, { position: 0, fill }, choose);
    if (!hasManyProducers(ring)) return;
    this.#add({ capacity, producers: 2, attachesLate: "producer" }, empty, ({ producer }) => [
      [[producer.move(1)], [producer.move(1)], []],
    ]);
  }

  #mayWait(threads: readonly OpSequence[]): boolean {
    return threads.flat().some((op) => op && (callOf(op).effect === "wait" || mayBlock(this.ring, callOf(op))));
  }

  /** Three threads at one lock have thousands of schedules, whichever calls they make, so that is tried once. */
  #affords(threads: readonly OpSequence[]): boolean {
    if (!this.isLocking || this.#mayWait(threads) || threads.some(({ length }) => length === 0)) return true;
    return this.#busyTriples++ === 0;
  }

  /** At a lock any two calls can meet in many ways, so there the threads make fewer. Each in turn keeps its second. */
  #shortened(scenarios: OpSequence[][]): OpSequence[][] {
    if (!this.isLocking) return scenarios;
    return scenarios.map((threads, index) => {
      const longer = threads.filter(({ length }) => length > 1);
      const kept = longer[(index + this.groups.length) % longer.length];
      const isWhole = threads.length > 2 && this.#mayWait(threads);
      return isWhole ? threads : threads.map((own) => own.slice(0, own === kept ? 2 : 1));
    });
  }

  /** An odd unit leaves the two sides' copies differently aligned, and an even one alike. */
  #longChunks(wanted: number): void {
    const { ring } = this;
    const capacity = capacityForChunks(ring, wanted);
    if (capacity === undefined) return;
    const held = ring.holds(capacity);
    const unit = Math.min(wanted, Math.floor(held / 2));
    const { producer, consumer } = sidesOf(ring, held);
    const { hasLengths } = layoutOf(ring);
    const hasBulk = hasLengths || [...producer.moves(2), ...consumer.moves(2)].some((op) => countOf(op) > 1);
    if (!hasBulk || unit <= this.bounds.capacity) return;
    for (const [position, fill] of [
      [0, 0],
      [held - unit, 0],
      [held - unit, hasLengths ? 2 : held],
    ]) {
      this.#add({ capacity }, { position, fill }, (sides, all) =>
        this.#shortened(this.#paired(families.longChunks(sides, all, unit))),
      );
    }
  }

  /** @param isSparse Only the first position and the one before the last, unless the bounds ask for everything. */
  #starts(capacity: number, isSparse = false): RingStart[] {
    const starts = startsFor(this.ring, this.ring.holds(capacity), this.bounds);
    const positions = [...new Set(starts.map(({ position }) => position))];
    const isKept = (position: number): boolean => position === 0 || position === positions.at(-2);
    return starts.filter(
      ({ position }) => this.bounds.everyFill || !(isSparse || positions.length > 3) || isKept(position),
    );
  }

  /** Unless all are to meet, each sequence meets one of the other side's, and a different one in each group. */
  #paired(pairings: readonly families.Pairing[], meetsAll = false): OpSequence[][] {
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
    given: Omit<RacingScenario, "calls" | "threads">,
    start: RingStart,
    choose: (sides: BothSides, all: number) => OpSequence[][],
  ): void {
    const { ring } = this;
    const size = { channels: this.#channels[0], ...given };
    const held = ring.holds(size.capacity);
    const calls = setupFor(ring, size, start);
    const offered = choose(sidesOf(ring, held), held).filter((threads) => threads.every(isOffered)) as Op[][][];
    const unique = new Map(offered.map((threads) => [JSON.stringify(threads), { ...size, calls, threads }]));
    const group = [...unique.values()].filter((scenario) => isPlayable(ring, scenario));
    if (group.length > 0) this.groups.push(group);
  }
}

/** One frame in against one frame out. How many schedules that has tells whether the two sides share a lock. */
export function probeFor(ring: Subject): RacingScenario {
  const [capacity] = smallCapacities(ring, 1);
  const { producer, consumer } = sidesOf(ring, ring.holds(capacity));
  const threads = [[producer.move(1)], [consumer.move(1)]];
  return { capacity, channels: channelsFor(ring, CHANNELS)[0], calls: [], threads };
}

/** @param isLocking Whether to choose the shorter scenarios that suit a ring with a lock. */
export function planFor(ring: Subject, bounds: SearchBounds, isLocking = false): ScenarioGroup[] {
  const planner = new Planner(ring, bounds, isLocking);
  planner.plan();
  return planner.groups;
}

/** Three threads of one side, with a call each. It takes three for one to wait behind another that waits. */
export function threeRivalsFor(ring: Subject, bounds: SearchBounds): ScenarioGroup[] {
  const planner = new Planner(ring, bounds, false);
  planner.planThreeRivals();
  return planner.groups;
}
