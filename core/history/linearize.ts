import type { Effect } from "../../spec/call-spec.js";
import type { Model } from "../../spec/model.js";
import { HistoryFrames } from "./frames.js";
import { framesPut, type History, type HistoryEvent, overlaps, precedes } from "./history.js";

/** How many frames each discard, and each put that overwrote, removed. */
export type Removals = ReadonlyMap<HistoryEvent, number>;

/** The model after some of a history's calls have taken effect, in one order. */
interface Prefix {
  readonly model: Model;
  /** For each thread, how many of its calls are over, and how many frames of the next have moved. */
  readonly over: number[];
  readonly moved: number[];
  removals: Removals;
}

/** An order that can go no further, since `event` cannot move its next frame. */
export interface DeadEnd {
  readonly model: Model;
  readonly event: HistoryEvent;
  readonly moved: number;
  readonly length: number;
}

/** One way for a thread's call to go on. */
interface Advance {
  readonly thread: number;
  /** How many of its own frames it moves. */
  readonly moves: number;
  /** How many of the oldest it throws away. */
  readonly drops: number;
  readonly ends: boolean;
}

/** How many forks are looked at to find the best example of what is wrong. A shrunk history has far fewer. */
const MOST_FORKS_TO_EXPLAIN = 2000;

const never = (): boolean => false;

/** Whether a call's result says anything about which frames were queued. Amounts and signals have judges of their own. */
const TOUCHES_QUEUE: Readonly<Record<Effect, (event: HistoryEvent) => boolean>> = {
  put: (event) => framesPut(event) > 0,
  take: ({ isRepeated, tags }) => isRepeated || tags.length > 0,
  look: ({ tags }) => tags.length > 0,
  skip: ({ count }) => count > 0,
  discard: ({ call }) => !call.isLast,
  count: never,
  wait: never,
  close: never,
  closed: never,
  copy: never,
  resize: never,
  none: never,
};

/**
 * Looks for orders in which the calls of the producers and of one audience can have taken effect on the model, each
 * between its start and its end. A bulk call or a discard may do so frame by frame. How much a call moved is taken as
 * given here: whether it should have moved more is judged afterwards.
 */
export class Linearizer {
  readonly frames: HistoryFrames;
  readonly #events: readonly HistoryEvent[];
  readonly #threads: HistoryEvent[][];
  /** A take at the end that was repeated until it found nothing. What it leaves is lost. */
  readonly #emptying: HistoryEvent | undefined;
  /** The forks that have been visited, and whether any order goes on from them to the end. */
  readonly #forks = new Map<string, boolean>();
  #deadEnd: DeadEnd | undefined;
  #isExplaining = false;

  constructor(
    private readonly history: History,
    audience: readonly number[],
  ) {
    const events = history.events.filter(
      (one) => TOUCHES_QUEUE[one.call.effect](one) && (history.isProducer(one) || audience.includes(one.thread)),
    );
    const threads = [...new Set(events.map(({ thread }) => thread))];
    const last = events.findLast(({ call }) => call.effect === "take");
    const isLast = last?.isRepeated && events.every((other) => other.isRepeated || !precedes(last, other));
    this.#events = events;
    this.#threads = threads.map((own) => events.filter(({ thread }) => thread === own));
    this.#emptying = isLast && last.count < last.size ? last : undefined;
    this.frames = new HistoryFrames(events);
  }

  /** What the discards removed, in each order that explains the frames which came out. */
  orders(): Iterable<Removals> {
    const [over, moved] = [this.#threads.map(() => 0), this.#threads.map(() => 0)];
    this.#forks.clear();
    return this.#ordersFrom({ model: this.history.contract.empty.clone(), over, moved, removals: new Map() });
  }

  /** For a history without an order: the one that gets furthest, if no put is held back for what comes out later. */
  furthest(): DeadEnd {
    this.#isExplaining = true;
    Array.from(this.orders());
    return this.#deadEnd as DeadEnd;
  }

  /** Returns whether any order goes on from here to the end. */
  *#ordersFrom(prefix: Prefix): Generator<Removals, boolean> {
    let ready: number[];
    let advances: Advance[];
    do {
      ready = this.#ready(prefix);
      advances = ready.flatMap((thread) => this.#advances(prefix, thread));
      if (advances.length === 1) this.#apply(prefix, advances[0]);
    } while (advances.length === 1);
    if (ready.length === 0) yield prefix.removals;
    else if (advances.length === 0 && this.#isExplaining) this.#noteDeadEnd(prefix, ready);
    if (advances.length === 0) return ready.length === 0;
    const { model, over, moved, removals } = prefix;
    const queued = model.queueOf({}).frames();
    const fork = `${over} ${moved} ${queued.map((frame) => this.frames.kindOf(frame))}`;
    const visit = `${fork} ${[...removals].map(([{ end }, count]) => `${end}-${count}`).sort()}`;
    if (this.#forks.get(fork) === false || this.#forks.has(visit)) return this.#forks.get(fork) === true;
    if (this.#deadEnd && this.#forks.size > MOST_FORKS_TO_EXPLAIN) return false;
    let isOpen = false;
    for (const advance of advances) {
      const next = { model: model.clone(), over: [...over], moved: [...moved], removals };
      this.#apply(next, advance);
      if (yield* this.#ordersFrom(next)) isOpen = true;
    }
    this.#forks.set(fork, isOpen).set(visit, isOpen);
    return isOpen;
  }

  /** The threads whose next call need not wait for another's, the likeliest first: takes, and then the soonest to end. */
  #ready({ over }: Prefix): number[] {
    const next = this.#threads.map((own, thread) => own[over[thread]]);
    const firstEnd = Math.min(...next.map((event) => event?.end ?? Infinity));
    const rank = (thread: number): number => {
      const { call, end } = next[thread];
      return call.effect === "take" || call.effect === "look" ? -1 : Math.min(end, Number.MAX_VALUE);
    };
    const ready = [...next.keys()].filter((thread) => next[thread] && next[thread].start <= firstEnd);
    return ready.sort((one, other) => rank(one) - rank(other));
  }

  #advances(prefix: Prefix, thread: number): Advance[] {
    const { model, over, moved } = prefix;
    const event = this.#threads[thread][over[thread]];
    const { effect } = event.call;
    const queued = model.queued();
    const dropOne = queued > 0 ? [{ thread, moves: 0, drops: 1, ends: false }] : [];
    if (effect === "discard") {
      const all = { thread, moves: 0, drops: queued, ends: true };
      if (queued === 0 || !this.#events.some((other) => overlaps(event, other))) return [all];
      const isOld = (frame: number): boolean => precedes(this.frames.puts[frame], event);
      return [all, ...(model.queueOf({}).frames().some(isOld) ? [] : [{ ...all, drops: 0 }]), ...dropOne];
    }
    const total = effect === "put" ? framesPut(event) : effect === "skip" ? event.count : event.tags.length;
    const left = total - moved[thread];
    const most =
      effect === "put"
        ? this.#inTurn(prefix, event, moved[thread], left)
        : this.#matching(model, event, moved[thread], Math.min(left, queued));
    const leavesSome = event === this.#emptying && most < queued;
    if (most === 0 && (left > 0 || leavesSome)) return [];
    const parts = most > 1 && this.#isDivisible(event) ? [most, 1] : [most];
    const advances = parts.map((moves) => ({ thread, moves, drops: 0, ends: moves === left && !leavesSome }));
    return effect === "put" && model.losesMessages ? [...advances, ...dropOne] : advances;
  }

  /** How many of the next frames of a put, up to `most`, can go in before another producer's that came out sooner. */
  #inTurn({ over, moved }: Prefix, put: HistoryEvent, from: number, most: number): number {
    const { frames } = this;
    if (this.history.contract.producers === 1 || this.#isExplaining || this.#events.some(({ call }) => call.end))
      return most;
    const rivals = this.#threads.flatMap((own, thread) => {
      for (const [index, event] of own.slice(over[thread]).entries()) {
        for (let done = index === 0 ? moved[thread] : 0; event.thread !== put.thread && done < framesPut(event); done++)
          if (frames.exitOf(frames.firstOf(event) + done)) return [frames.firstOf(event) + done];
      }
      return [];
    });
    let count = 0;
    while (count < most && !rivals.some((rival) => frames.leftBefore(rival, frames.firstOf(put) + from + count)))
      count++;
    return count;
  }

  /** How many of the next frames that a call gave, up to `most`, are those that the model has for it. */
  #matching(model: Model, { op, call, tags }: HistoryEvent, from: number, most: number): number {
    if (call.effect === "skip") return most;
    const due = model.due({ ...op, by: 0 }, most);
    let count = 0;
    while (count < due.length && this.frames.tags[due[count]] === tags[from + count]) count++;
    return count;
  }

  /** Whether it can matter that a call moves its frames one by one. Between one writer and one reader it cannot. */
  #isDivisible(event: HistoryEvent): boolean {
    const { history } = this;
    const { ring, empty } = history.contract;
    const overwrites = event.call.effect === "put" && ring.whenFull === "overwrite";
    const interferes = (other: HistoryEvent): boolean =>
      overwrites ||
      other.call.effect === "discard" ||
      other.call.end !== undefined ||
      history.isProducer(other) === history.isProducer(event);
    return (
      (overwrites && empty.losesMessages) || this.#events.some((other) => overlaps(event, other) && interferes(other))
    );
  }

  #apply(prefix: Prefix, { thread, moves, drops, ends }: Advance): void {
    const { model, over, moved } = prefix;
    const event = this.#threads[thread][over[thread]];
    const { effect } = event.call;
    let removed = model.queueOf({}).drop(drops);
    if (moves > 0 && effect !== "look") {
      const before = model.queued();
      model.apply({ op: event.op.op, count: moves }, moves, this.frames.firstOf(event) + moved[thread]);
      if (effect === "put") removed += before + moves - model.queued();
    }
    if (removed > 0) prefix.removals = new Map(prefix.removals).set(event, (prefix.removals.get(event) ?? 0) + removed);
    moved[thread] = ends ? 0 : moved[thread] + moves;
    if (ends) over[thread]++;
  }

  #noteDeadEnd({ model, over, moved }: Prefix, ready: readonly number[]): void {
    const length = over.reduce((sum, calls, thread) => sum + calls + moved[thread] / (this.frames.tags.length + 1), 0);
    if (this.#deadEnd && this.#deadEnd.length >= length) return;
    const eventOf = (thread: number): HistoryEvent => this.#threads[thread][over[thread]];
    const [thread] = ready.toSorted((one, other) => eventOf(one).end - eventOf(other).end);
    this.#deadEnd = { model, event: eventOf(thread), moved: moved[thread], length };
  }
}
