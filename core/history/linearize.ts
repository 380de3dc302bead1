import type { Model } from "../../spec/model.js";
import { framesPut, type History, type HistoryEvent, overlaps, precedes } from "./history.js";

/** How many frames each discard, and each put that overwrote, removed. */
export type Removals = ReadonlyMap<HistoryEvent, number>;

/** The model after some of a history's calls have taken effect, in one order. */
export interface Prefix {
  readonly model: Model;
  /** For each thread, how many of its calls are over, and how many frames of the next have moved. */
  readonly over: number[];
  readonly moved: number[];
  removals: Removals;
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

/** Whether a call's result says anything about what was queued. */
function touchesQueue(event: HistoryEvent): boolean {
  const { effect, isLast } = event.call;
  if (effect === "put") return framesPut(event) > 0;
  if (effect === "take" && event.isRepeated) return true;
  return effect === "discard" ? !isLast : effect === "skip" ? event.count > 0 : event.tags.length > 0;
}

/**
 * Looks for orders in which the calls of the producers and of one audience can have taken effect on the model, each
 * between its start and its end. A bulk call or a discard may do so frame by frame. How much a call moved is taken as
 * given here: whether it should have moved more is judged afterwards.
 */
export class Linearizer {
  /** For each frame that went in, by the number that the model knows it by: its tag, and its call. */
  readonly tags: number[] = [];
  readonly puts: HistoryEvent[] = [];
  /** The longest order that led nowhere, and the call that could not follow. */
  deadEnd: { prefix: Prefix; event: HistoryEvent; length: number } | undefined;
  readonly #threads: HistoryEvent[][];
  /** If this one was repeated until it found nothing, what it leaves is lost. */
  #lastTake: HistoryEvent | undefined;
  readonly #firstFrames = new Map<HistoryEvent, number>();
  /** The tags that came out, in the order in which their calls returned. */
  readonly taken: number[] = [];

  constructor(
    private readonly history: History,
    audience: readonly number[],
  ) {
    const threads = new Map<number, HistoryEvent[]>();
    for (const event of history.events) {
      if (!touchesQueue(event) || !(history.isProducer(event) || audience.includes(event.thread))) continue;
      if (!threads.has(event.thread)) threads.set(event.thread, []);
      threads.get(event.thread)?.push(event);
      if (event.call.effect === "take") {
        this.#lastTake = event;
        for (const tag of event.tags) this.taken.push(tag);
      }
      this.#firstFrames.set(event, this.tags.length);
      for (let index = 0, count = framesPut(event); index < count; index++) {
        this.tags.push(event.tags[index]);
        this.puts.push(event);
      }
    }
    this.#threads = [...threads.values()];
    // A repeated take of the set-up is followed by calls that race, and says nothing of the end.
    if (
      history.events.some(
        (event) => !event.isRepeated && touchesQueue(event) && precedes(this.#lastTake ?? event, event),
      )
    )
      this.#lastTake = undefined;
  }

  /** Whether two orders can differ in what was removed. */
  get mayRemove(): boolean {
    const { contract, events } = this.history;
    return contract.ring.whenFull === "overwrite" || events.some(({ call }) => call.effect === "discard");
  }

  /** What the discards removed, in each order that explains the frames which came out. */
  *orders(): Generator<Removals> {
    const zeros = (): number[] => this.#threads.map(() => 0);
    const seen = new Set<string>();
    const pending: [Prefix, Advance][] = [];
    let prefix: Prefix | undefined = {
      model: this.history.contract.empty.clone(),
      over: zeros(),
      moved: zeros(),
      removals: new Map(),
    };
    while (prefix) {
      const ready = this.#ready(prefix);
      const advances = ready.flatMap((thread) => this.#advances(prefix as Prefix, thread));
      if (advances.length === 1) {
        this.#apply(prefix, advances[0]);
        continue;
      }
      if (ready.length === 0) yield prefix.removals;
      else if (advances.length === 0) this.#noteDeadEnd(prefix, ready);
      else if (seen.size < seen.add(this.#keyOf(prefix)).size) {
        for (const advance of advances.reverse()) pending.push([prefix, advance]);
      }
      const [from, advance] = pending.pop() ?? [];
      prefix = from && { ...from, model: from.model.clone(), over: [...from.over], moved: [...from.moved] };
      if (prefix) this.#apply(prefix, advance as Advance);
    }
  }

  /** How many frames of a call have moved. */
  movedBy({ moved }: Prefix, event: HistoryEvent): number {
    return moved[this.#threads.findIndex((own) => own.includes(event))];
  }

  /** The threads whose next call need not wait for another's. Consumers come first, then the put that came out first. */
  #ready({ over, moved }: Prefix): number[] {
    const next = this.#threads.map((own, thread) => own[over[thread]]);
    const firstEnd = Math.min(...next.map((event) => event?.end ?? Infinity));
    const rank = (thread: number): number =>
      this.history.isProducer(next[thread]) ? this.taken.indexOf(next[thread].tags[moved[thread]]) >>> 0 : -1;
    const ready = [...next.keys()].filter((thread) => next[thread] && next[thread].start <= firstEnd);
    return ready.length > 1 ? ready.sort((one, other) => rank(one) - rank(other)) : ready;
  }

  #advances({ model, over, moved }: Prefix, thread: number): Advance[] {
    const event = this.#threads[thread][over[thread]];
    const { effect } = event.call;
    const queued = model.queued();
    const dropOne = (may: boolean): Advance[] =>
      may && queued > 0 ? [{ thread, moves: 0, drops: 1, ends: false }] : [];
    if (effect === "discard") {
      const all = { thread, moves: 0, drops: queued, ends: true };
      if (queued === 0 || !this.history.events.some((other) => overlaps(event, other))) return [all];
      const mustDrop = model
        .queueOf({})
        .frames()
        .some((frame) => precedes(this.puts[frame], event));
      return [all, ...(mustDrop ? [] : [{ ...all, drops: 0 }]), ...dropOne(true)];
    }
    const total = effect === "put" ? framesPut(event) : effect === "skip" ? event.count : event.tags.length;
    const left = total - moved[thread];
    const most = effect === "put" ? left : this.#matching(model, event, moved[thread], Math.min(left, queued));
    const leavesSome = event === this.#lastTake && event.isRepeated && total < event.size && most < queued;
    if (most === 0 && (left > 0 || leavesSome)) return [];
    const parts = most > 1 && this.#isDivisible(event) ? [most, 1] : [most];
    const advances = parts.map((moves) => ({ thread, moves, drops: 0, ends: moves === left && !leavesSome }));
    return [...advances, ...dropOne(effect === "put" && model.losesMessages)];
  }

  /** How many of the next frames that a call gave, up to `most`, are those that the model has for it. */
  #matching(model: Model, { op, call, tags }: HistoryEvent, from: number, most: number): number {
    if (call.effect === "skip") return most;
    const due = model.due({ ...op, by: 0 }, most);
    let count = 0;
    while (count < due.length && this.tags[due[count]] === tags[from + count]) count++;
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
      (overwrites && empty.losesMessages) || history.events.some((other) => overlaps(event, other) && interferes(other))
    );
  }

  #apply(prefix: Prefix, { thread, moves, drops, ends }: Advance): void {
    const { model, over, moved } = prefix;
    const event = this.#threads[thread][over[thread]];
    const { effect } = event.call;
    let removed = model.queueOf({}).drop(drops);
    if (moves > 0 && effect !== "look") {
      const before = model.queued();
      model.apply({ op: event.op.op, count: moves }, moves, (this.#firstFrames.get(event) as number) + moved[thread]);
      if (effect === "put") removed += before + moves - model.queued();
    }
    if (removed > 0) prefix.removals = new Map(prefix.removals).set(event, (prefix.removals.get(event) ?? 0) + removed);
    moved[thread] = ends ? 0 : moved[thread] + moves;
    if (ends) over[thread]++;
  }

  #keyOf({ model, over, moved, removals }: Prefix): string {
    const queued = model.queueOf({}).blocks();
    const frames = queued.map(({ first, taken, count }) => `${first + taken}+${count}`);
    return `${over} ${moved} ${frames} ${[...removals].map(([{ end }, count]) => `${end}-${count}`)}`;
  }

  #noteDeadEnd(prefix: Prefix, ready: readonly number[]): void {
    const { over, moved } = prefix;
    const length = over.reduce((sum, calls, thread) => sum + calls + moved[thread] / (this.tags.length + 1), 0);
    if (this.deadEnd && this.deadEnd.length >= length) return;
    const [event] = ready
      .map((thread) => this.#threads[thread][over[thread]])
      .sort((one, other) => one.end - other.end);
    this.deadEnd = { prefix, event, length };
  }
}
