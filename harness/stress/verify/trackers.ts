import type { StressItems } from "../items.js";
import { REACH, type RoundState } from "../state.js";

/**
 * Where one consumer is in one producer's stream. StressItems can be alike (8 bits make only 256), so a tracker never decodes a
 * position from an item: it keeps the positions that all it has seen leaves possible, and fails only when none is left.
 */
export interface Tracker {
  /** The earliest position that the next item can have. */
  readonly place: number;
  /** The position of an item that was passed over although nothing had overwritten it. */
  readonly unlapped?: number;
  /** Takes items from those at hand, up to `limit`. Returns how many fit: 0 if the first cannot come next. */
  follow(item: number, limit: number): number;
  /** Everything before `least` is gone, and perhaps everything before `most`. */
  discard(least: number, most: number): void;
  /** Whether the next item can be the one at `position`. */
  mayBeAt(position: number): boolean;
}

export interface ProducerStream {
  readonly items: StressItems;
  readonly state: RoundState;
  readonly producer: number;
}

/** Every item comes, in order. */
export class WholeTracker implements Tracker {
  place = 0;

  constructor(private readonly stream: ProducerStream) {}

  follow(item: number, limit: number): number {
    const fitting = this.stream.items.matching(item, limit, this.stream.producer, this.place);
    this.place += fitting;
    return fitting;
  }

  discard(least: number): void {
    this.place = least;
  }

  mayBeAt(position: number): boolean {
    return position === this.place;
  }
}

/** Items come in order, with any gaps: others took them, or they were overwritten. The earliest match is never wrong. */
export class GappedTracker implements Tracker {
  place = 0;

  constructor(protected readonly stream: ProducerStream) {}

  follow(item: number, limit: number): number {
    const { items, state, producer } = this.stream;
    const reach = state.get(producer, REACH);
    for (let position = this.place; position < reach; position++) {
      const fitting = items.matching(item, Math.min(limit, reach - position), producer, position);
      if (fitting === 0) continue;
      this.place = position + fitting;
      return fitting;
    }
    return 0;
  }

  discard(least: number): void {
    this.place = Math.max(this.place, least);
  }

  mayBeAt(position: number): boolean {
    return position >= this.place;
  }
}

/** Items come in order, and only those that the producer has lapped are missing. */
export class LappedTracker extends GappedTracker {
  unlapped: number | undefined;
  /** The latest position that the next item has if nothing is missing. */
  #latest = 0;

  override follow(item: number, limit: number): number {
    const { items, state, producer } = this.stream;
    const fitting = super.follow(item, limit);
    if (fitting === 0) return 0;
    const first = this.place - fitting;
    const reach = state.get(producer, REACH);
    if (first > this.#latest && first > reach - state.capacity + state.releaseStep - 1) {
      this.unlapped = first - 1;
      return 0;
    }
    this.#latest = reach;
    while (this.#latest > this.place && !items.matching(item + fitting - 1, 1, producer, this.#latest - 1))
      this.#latest--;
    return fitting;
  }
}

/** Items come in order, and a gap ends only where a flush was made or where a clear can have left off. */
export class BranchingTracker implements Tracker {
  /** In ascending order, and never empty. */
  #places = [0];

  constructor(private readonly stream: ProducerStream) {}

  get place(): number {
    return this.#places[0];
  }

  follow(item: number): number {
    const { items, state, producer } = this.stream;
    const reach = state.get(producer, REACH);
    const { flushEvery } = state.plan;
    const possible = flushEvery
      ? this.#joined(this.place - (this.place % flushEvery) + flushEvery, reach - 1, flushEvery)
      : this.#places;
    const fitting = possible.filter((position) => position < reach && items.matching(item, 1, producer, position));
    if (fitting.length === 0) return 0;
    this.#places = fitting.map((position) => position + 1);
    return 1;
  }

  discard(least: number, most: number): void {
    if (most <= this.place) return;
    this.#places = this.#joined(Math.max(least, this.place), most, 1).filter((position) => position >= least);
  }

  mayBeAt(position: number): boolean {
    return this.#places.includes(position);
  }

  /** The places, and every `step`th position from `first` to `last`. */
  #joined(first: number, last: number, step: number): number[] {
    if (first > last) return this.#places;
    const places = new Set(this.#places);
    for (let position = first; position <= last; position += step) places.add(position);
    return [...places].sort((left, right) => left - right);
  }
}
