import {
  type Access,
  acquires,
  isAtomic,
  isFence,
  isRelaxed,
  isSameWord,
  isWrite,
  needsOrdering,
  releases,
} from "./access.js";
import { type AccessList, findNewest, withNewest } from "./access-list.js";
import { overlap } from "./ranges.js";
import type { ThreadStep } from "./step.js";

/**
 * For each thread, how many of its accesses happen before. Then the same again for those that a load may no longer
 * miss, which sequentially consistent accesses and fences add to without ordering anything else.
 */
type VectorClock = readonly number[];

/** One access of a run. */
export interface Occurrence {
  readonly step: ThreadStep;
  readonly access: Access;
}

/** An atomic store and a load of it, which would have ordered a race had they been a release and an acquire. */
export interface WeakLink {
  readonly store: Occurrence;
  readonly load: Occurrence;
  readonly isReleased: boolean;
  readonly isAcquired: boolean;
  /** The store would have been released under C11, by an earlier store of its thread. */
  readonly endsSequence: boolean;
}

/** Two accesses that need ordering, of which neither happens before the other. */
export interface Race {
  readonly earlier: Occurrence;
  readonly later: Occurrence;
  readonly link?: WeakLink;
}

/** An access, in the list of its thread and, if it writes, in the list of all writes. */
interface LoggedAccess extends Occurrence {
  /** Its number in its thread, and in the run. */
  readonly count: number;
  readonly time: number;
  readonly olderWrites: Accesses;
  /** The atomic store that it read. */
  readonly source: LoggedAccess | undefined;
  /** What a load that acquires from it learns, and the part of that which it releases itself. */
  readonly released: VectorClock | undefined;
  readonly ownRelease: VectorClock | undefined;
}

type Accesses = AccessList<LoggedAccess> | undefined;

interface ThreadOrder {
  clock: VectorClock;
  latest?: Accesses;
  /** Its clock at its last release fence, which its relaxed stores pass on. */
  fenced?: VectorClock;
  /** What its relaxed loads have read, which its next acquire fence takes in. */
  pending?: VectorClock;
}

/** A value that a load may still return, and the oldest store that it then misses. */
export interface OlderValue {
  readonly missed: ThreadStep;
  /** None for what the word held before the step of that store, if no atomic store put it there. */
  readonly value: bigint | undefined;
}

/** A load that has returned an older value, and the newest store of its word. */
export interface MissedStore {
  readonly load: Occurrence;
  readonly store: Occurrence;
}

function join<Other extends VectorClock | undefined>(one: VectorClock | undefined, other: Other): VectorClock | Other {
  return one && other ? one.map((count, index) => Math.max(count, other[index])) : (one ?? other);
}

function writeOver(access: Access, writes: Accesses): LoggedAccess | undefined {
  return findNewest(writes, overlap, access)?.entry;
}

function isStoreOf(access: Access, write: LoggedAccess | undefined): write is LoggedAccess {
  return write !== undefined && isAtomic(write.access) && isSameWord(write.access, access);
}

/** A load synchronises only with the store that it read, and only if that is atomic and of just the same bytes. */
function storeReadBy(access: Access, writes: Accesses): LoggedAccess | undefined {
  let write = writeOver(access, writes);
  const mayBeOlder = access.mode === "load" && access.value !== undefined;
  while (mayBeOlder && isStoreOf(access, write) && write.access.value !== access.value) {
    write = writeOver(access, write.olderWrites);
  }
  return isStoreOf(access, write) ? write : undefined;
}

/** In C11 a release sequence goes on through the later stores of its own thread. C++20 keeps only anyone's updates. */
function sequenceContinuedBy(access: Access, thread: number, writes: Accesses): VectorClock | undefined {
  let clock: VectorClock | undefined;
  for (let write = writeOver(access, writes); isStoreOf(access, write); write = writeOver(access, write.olderWrites)) {
    const isOwn = write.step.thread === thread;
    if (write.access.mode === "store") return isOwn ? join(clock, write.released) : clock;
    if (isOwn) clock = join(clock, write.ownRelease);
  }
  return clock;
}

/** The last way by which a thread heard from another since that one's access, though it did not synchronise. */
function weakLink(earlier: LoggedAccess, latest: Accesses): WeakLink | undefined {
  const { thread } = earlier.step;
  let isFenced = false;
  for (let list = latest; list && list.entry.time > earlier.time; list = list.older) {
    const load = list.entry;
    isFenced ||= isFence(load.access) && acquires(load.access);
    let store = load.source;
    while (store && store.step.thread !== thread) store = store.source;
    if (!store || store.count < earlier.count) continue;
    const isReleased = (load.source?.released?.[thread] ?? 0) >= earlier.count;
    const continued = store.access.endsSequence
      ? sequenceContinuedBy(store.access, thread, store.olderWrites)
      : undefined;
    const endsSequence = !isReleased && (continued?.[thread] ?? 0) >= earlier.count;
    return { store, load, isReleased, isAcquired: isFenced || acquires(load.access), endsSequence };
  }
  return undefined;
}

/**
 * The happens-before order of a run so far, under the memory model of C11. ECMAScript's is the part of it in which every
 * atomic access is sequentially consistent. It never changes: `after` makes another.
 */
export class HappensBefore {
  /** The first data race of the run. */
  race: Race | undefined;
  /** The last load of the run that has returned an older value than the newest. */
  missedStore: MissedStore | undefined;
  /** A thread has read another's store, and one of the two accesses was relaxed. */
  hasRelaxedLink = false;
  #writes: Accesses;
  #time = 0;
  /** What the sequentially consistent stores and fences so far have made visible to all that follow them. */
  #sequential: VectorClock | undefined;

  private constructor(private readonly threads: readonly ThreadOrder[]) {}

  /** Threads that have done nothing that is not ordered before all that follows. */
  static start(threads: number): HappensBefore {
    const clock = new Array<number>(2 * threads).fill(0);
    return new HappensBefore(new Array<ThreadOrder>(threads).fill({ clock }));
  }

  after(step: ThreadStep, accesses = step.accesses): HappensBefore {
    const threads = this.threads.slice();
    const { clock, latest, fenced, pending } = threads[step.thread];
    threads[step.thread] = { clock, latest, fenced, pending };
    const next = new HappensBefore(threads);
    next.race = this.race;
    next.missedStore = this.missedStore;
    next.hasRelaxedLink = this.hasRelaxedLink;
    next.#writes = this.#writes;
    next.#time = this.#time;
    next.#sequential = this.#sequential;
    for (const access of accesses) next.#add(step, access);
    return next;
  }

  /**
   * What the load that ends a step may return in place of the newest value, newest first.
   * @param isSequential It comes after all sequentially consistent stores and fences so far.
   */
  olderValues(step: ThreadStep, most: number, isSequential: boolean): OlderValue[] {
    const load = step.accesses[step.accesses.length - 1];
    const before = step.accesses.some(isFence) ? this.after(step, step.accesses.slice(0, -1)) : this;
    const { clock } = before.threads[step.thread];
    const visible = isSequential ? join(before.#sequential, clock) : clock;
    const values: OlderValue[] = [];
    let missed = writeOver(load, before.#writes);
    while (values.length < most && isStoreOf(load, missed) && !before.#hasSeen(step.thread, visible, missed)) {
      const older = writeOver(load, missed.olderWrites);
      const { step: storing, access } = missed;
      const followsInStep = older?.step === storing;
      values.push({
        missed: storing,
        value: isStoreOf(load, older) ? older.access.value : followsInStep ? access.replaced : undefined,
      });
      missed = older;
    }
    return values;
  }

  /** Coherence: a thread cannot miss a store that it knows of, or that it knows another to have read. */
  #hasSeen(thread: number, visible: VectorClock, store: LoggedAccess): boolean {
    return this.threads.some(({ latest }, other) => {
      const known = other === thread ? Infinity : visible[this.threads.length + other];
      for (let list = latest; list && list.entry.time >= store.time; list = list.older) {
        const logged = list.entry;
        if (logged.count <= known && (logged === store || logged.source === store)) return true;
      }
      return false;
    });
  }

  #add(step: ThreadStep, access: Access): void {
    const { thread } = step;
    const own = this.threads[thread];
    const count = (own.latest?.length ?? 0) + 1;
    const { mode } = access;
    const source =
      (mode === "load" || mode === "update") && !isFence(access) ? storeReadBy(access, this.#writes) : undefined;
    if (mode === "load" && access.value !== undefined) this.#noteMiss(step, access, source);
    if (source && source.step.thread !== thread) this.hasRelaxedLink ||= isRelaxed(access) || isRelaxed(source.access);
    if (source && acquires(access)) own.clock = join(source.released, own.clock);
    else if (source) own.pending = join(source.released, own.pending);
    if (isFence(access)) this.#fence(thread, access, count);
    else this.race ??= this.#raceOf(step, access);
    let ownRelease: VectorClock | undefined;
    let released: VectorClock | undefined;
    if (mode === "store" || mode === "update") {
      ownRelease = releases(access) ? this.#stamped(thread, count) : own.fenced;
      const isContinued = mode === "store" && !releases(access) && !access.endsSequence;
      released = join(isContinued ? sequenceContinuedBy(access, thread, this.#writes) : source?.released, ownRelease);
      if (access.order === "seq_cst") this.#makeVisible(ownRelease as VectorClock);
    }
    const time = ++this.#time;
    const logged = { step, access, count, time, olderWrites: this.#writes, source, released, ownRelease };
    own.latest = withNewest(logged, own.latest);
    if (isWrite(access)) this.#writes = withNewest(logged, this.#writes);
  }

  #noteMiss(step: ThreadStep, access: Access, source: LoggedAccess | undefined): void {
    const store = writeOver(access, this.#writes);
    if (isStoreOf(access, store) && store !== source) this.missedStore = { load: { step, access }, store };
  }

  #fence(thread: number, fence: Access, count: number): void {
    const own = this.threads[thread];
    if (acquires(fence)) own.clock = join(own.pending, own.clock);
    if (fence.order === "seq_cst") {
      this.#makeVisible(this.#stamped(thread, count));
      own.clock = join(this.#sequential, own.clock);
    }
    if (releases(fence)) own.fenced = this.#stamped(thread, count);
  }

  #makeVisible(clock: VectorClock): void {
    this.#sequential = join(this.#sequential, clock.slice().fill(0, 0, this.threads.length));
  }

  /** A thread's clock, with its own accesses up to `count`. */
  #stamped(thread: number, count: number): VectorClock {
    const clock = this.threads[thread].clock.slice();
    clock[thread] = clock[this.threads.length + thread] = count;
    return clock;
  }

  #raceOf(step: ThreadStep, access: Access): Race | undefined {
    const { clock, latest } = this.threads[step.thread];
    for (let other = 0; other < this.threads.length; other++) {
      if (other === step.thread) continue;
      const earlier = findNewest(this.threads[other].latest, needsOrdering, access, clock[other])?.entry;
      if (earlier) return { earlier, later: { step, access }, link: weakLink(earlier, latest) };
    }
    return undefined;
  }
}
