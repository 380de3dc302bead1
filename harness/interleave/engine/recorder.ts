import { realNow } from "../../../core/processor-time.js";
import type { AtomicOrders, MemoryOrder, Observer, WaitResult, WatchedView, Word } from "../instrument/observer.js";
import { type Access, fenceAccess, type Mode } from "./access.js";
import { Unobservable } from "./unobservable.js";
import { type PendingWait, type VirtualClock, LONG_PAUSE_MS } from "./clock.js";
import { mix } from "./step-builder.js";
import { ENDLESS, type EndlessLoops, Repetition } from "./loops.js";
import type { Note, NoteListener } from "./note.js";
import { type CallEnding, LATE, type Pause } from "./step.js";
import type { StepLog } from "./step-log.js";

/** Thrown through the ring's code to leave a call that is not to go on. */
const STOP = Symbol("the explorer has stopped this call");

/** A call with this many accesses is on its way to being found endless, or to ending. */
const BUSY = 10_000;
/** The most operations that one call may make, the rounds of loops aside. One that runs alone may fill a large ring. */
const LONGEST_CALL = { racing: 20_000, alone: 500_000 };

const SHOWN_ROUNDS = 16;

/** What an operation does with its word. */
interface WordUse extends Pick<Access, "order" | "endsSequence"> {
  readonly word: Word;
  readonly mode?: Mode;
  readonly operands: readonly unknown[];
  /** With an order: what the word held before. */
  readonly held?: unknown;
  readonly isSpurious?: boolean;
}

function hashOf(value: unknown): number {
  if (typeof value === "bigint") return mix(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  return typeof value === "string" ? mix(value.length, value.charCodeAt(0) << 8) : Number(value) | 0;
}

function addressOf({ view, index }: Word): number {
  return view.address + index * view.width;
}

function valueAt({ view, index }: Word): unknown {
  return (view.real as Int32Array)[index];
}

/** Whether a word holds a value, once that is cut to the word's size as `Atomics` cuts it. */
function equals(held: unknown, value: unknown, { view }: Word): boolean {
  if (typeof held === "bigint") return BigInt.asIntN(64, held - BigInt(value as bigint)) === 0n;
  return ((held as number) ^ Number(value)) << (32 - 8 * view.width) === 0;
}

/** Watches one call of a ring's code, and cuts what it does into steps. */
export class Recorder implements Observer {
  /** Set once the call is over, or has been stopped. */
  isOver = false;
  /** Kept here as well as thrown, since the ring's code may catch it. */
  unobservable: Unobservable | undefined;
  readonly #repetition = new Repetition();
  readonly #realStart = realNow();
  readonly #startedAt: number;
  /** A hash of the plain accesses since the last operation. */
  #plainHash = 0;
  /** How many operations in a row have only repeated earlier ones. */
  #rounds = 0;
  #loopBeganAt = 0;
  /** The highest address of a plain access. */
  #farthest = 0;
  #operations = 0;
  #hasReadClock = false;
  #wasHeldUp = false;

  constructor(
    readonly thread: number,
    private readonly log: StepLog,
    private readonly clock: VirtualClock,
    private readonly loops: EndlessLoops,
    private readonly listener?: NoteListener,
  ) {
    this.#startedAt = clock.now;
  }

  get elapsed(): number {
    return this.clock.now - this.#startedAt;
  }

  get #isLooping(): boolean {
    return this.#rounds > 0;
  }

  get #runsAlone(): boolean {
    return this.log.request.call.runsAlone === true;
  }

  silentFor(): number {
    const accesses = this.#operations + this.#rounds + this.log.builder.plainAccesses;
    return this.isOver || this.listener || accesses >= BUSY ? 0 : realNow() - this.#realStart;
  }

  viewMade(view: WatchedView): void {
    this.listener?.viewMade(view, this.log.playing);
  }

  plain(mode: "read" | "write", view: WatchedView, from: number, to: number): void {
    if (this.isOver) throw STOP;
    const start = view.address + from * view.width;
    const end = view.address + to * view.width;
    this.#plainHash = mix(mix(this.#plainHash, start), mode === "read" ? end : ~end);
    this.log.builder.plain(mode, start, end);
    if (this.listener) this.#note({ verb: mode, mode, place: { view, from, to } });
    this.#farthest = Math.max(this.#farthest, end);
    if (this.log.builder.plainAccesses <= (this.log.playing?.ending?.kind === "spins" ? BUSY : ENDLESS)) return;
    // In so much memory, a few passes over it take as many accesses as a loop that never ends.
    if (this.#farthest > ENDLESS / 2) this.blind("has a call that goes over more memory than can be watched");
    this.#stop({ kind: "spins" });
  }

  outside(mode: "read" | "write", view: WatchedView, index: number): void {
    if (this.isOver) throw STOP;
    this.#note({ verb: mode, mode, place: { view, from: index, to: index + 1 }, isOutside: true });
    this.#stop({ kind: "outside" });
  }

  atomic<T>(name: string, word: Word, operands: readonly unknown[], perform: () => T, orders?: AtomicOrders): T {
    const kind = this.#approach(name, addressOf(word), operands[0], operands[1]);
    const held = orders && valueAt(word);
    const isSpurious = orders?.isWeak && equals(held, operands[0], word) && this.#decideSpurious();
    const result = isSpurious ? (held as T) : perform();
    const onlyLoads =
      name === "load" || isSpurious || (name === "compareExchange" && !equals(result, operands[0], word));
    const mode = onlyLoads ? "load" : name === "store" ? "store" : "update";
    const order = onlyLoads && name !== "load" ? orders?.failureOrder : orders?.order;
    this.#operate(kind, result, name, {
      word,
      mode,
      operands,
      order,
      held,
      isSpurious,
      endsSequence: orders?.endsSequence,
    });
    this.#cutUnlessLooping();
    return result;
  }

  /** No other thread can tell when a fence is made, so it ends no step, and it is no round of a loop. */
  fence(order: MemoryOrder): void {
    if (this.isOver) throw STOP;
    this.#plainHash = mix(this.#plainHash, hashOf(order));
    this.log.builder.fence(fenceAccess(order));
    this.#note({ verb: "fence", order });
  }

  wait(word: Word, expected: unknown, timeout: number, mayWakeSpuriously = false): WaitResult {
    const alarm = this.#join("wait", word, expected, timeout, { mayWakeSpuriously });
    if (typeof alarm === "string") return alarm;
    return this.#sleep([alarm]) ? "ok" : "timed-out";
  }

  waitAsync(word: Word, expected: unknown, timeout: number): WaitResult | Promise<WaitResult> {
    let resolve: (result: WaitResult) => void;
    const promise = new Promise<WaitResult>((settle) => (resolve = settle));
    const alarm = this.#join("waitAsync", word, expected, timeout, {
      ring: (isNotified) => resolve(isNotified ? "ok" : "timed-out"),
    });
    if (typeof alarm === "string") return alarm;
    this.#cutUnlessLooping();
    return promise;
  }

  notify(word: Word, count: number): number {
    const address = addressOf(word);
    const kind = this.#approach("notify", address, count);
    const woken = this.log.wakes(address, count);
    this.#operate(kind, woken, "notify", { word, operands: count < Infinity ? [count] : [] });
    this.log.signal({ kind: "notify", address, count, woken });
    this.#cutUnlessLooping();
    return woken;
  }

  sleep(duration: number): void {
    this.#operate(this.#approach("sleep"), 0, "wait");
    this.#sleep([this.clock.set(duration)]);
  }

  setTimer(delay: number, fire: () => void): () => void {
    const alarm = this.clock.set(delay, undefined, fire);
    return () => this.clock.alarms.delete(alarm);
  }

  /** An asynchronous call has nothing left to run, and waits for one of its thread's timers or waits to end. */
  idle(): void {
    if (this.clock.alarms.size === 0) this.blind("awaits something other than Atomics.waitAsync or a timer");
    this.#operate(this.#approach("idle"), 0);
    this.#sleep([...this.clock.alarms]);
  }

  now(): number {
    this.#operate(this.#approach("clock"), 0);
    const before = this.clock.now;
    if (this.#isLooping) {
      // Doubling brings a loop that watches the clock to any deadline in a few rounds.
      this.clock.now += Math.min(Math.max(1, this.elapsed), LONG_PAUSE_MS);
    } else if (this.#hasReadClock && !this.#wasHeldUp && !this.#runsAlone) {
      this.#cut({ kind: "clock" });
      this.#wasHeldUp = this.log.answer === LATE;
      if (this.#wasHeldUp) this.clock.now += LONG_PAUSE_MS;
    }
    this.#hasReadClock = true;
    if (this.clock.now > before) this.#note({ verb: "clock" });
    return this.clock.now;
  }

  blind(reason: string): never {
    if (!this.isOver) this.unobservable = new Unobservable(reason);
    this.isOver = true;
    throw STOP;
  }

  finish(ending: CallEnding): void {
    if (this.isOver) return;
    this.isOver = true;
    this.#onLog(() => this.log.close(this.#plainHash, ending));
  }

  /** Comes before each operation. A loop's step ends here if the loop has been left. Returns a hash of the operation. */
  #approach(name: string, address = 0, first?: unknown, second?: unknown): number {
    if (this.isOver) throw STOP;
    const operation = mix(mix(mix(hashOf(name), address), hashOf(first)), hashOf(second));
    const kind = mix(this.#plainHash, operation);
    if (this.#isLooping && !this.#repetition.hasTried(kind) && !this.#runsAlone) this.#cut();
    return kind;
  }

  #operate(kind: number, result: unknown, name?: string, on?: WordUse): void {
    let access: Access | undefined;
    if (on) {
      const { word, mode, operands, order, isSpurious, endsSequence } = on;
      const start = addressOf(word);
      access = mode && { mode, start, end: start + word.view.width };
      if (access && order) {
        const [value, replaced] = [BigInt(valueAt(word) as number), BigInt(on.held as number)];
        access = { mode: access.mode, start, end: access.end, order, value, replaced, endsSequence };
      }
      const { view, index } = word;
      if (this.listener)
        this.#note({
          verb: name as string,
          mode,
          place: { view, from: index, to: index + 1 },
          operands,
          result,
          order,
          isSpurious,
        });
    }
    const outcome = mix(kind, on?.isSpurious ? ~hashOf(result) : hashOf(result));
    this.#rounds = this.#repetition.repeats(kind, outcome) ? this.#rounds + 1 : 0;
    if (this.#rounds === 1) this.#loopBeganAt = this.clock.now;
    this.log.builder.operation(outcome, this.#isLooping, name, access);
    this.#plainHash = 0;
    if (!this.#isLooping && ++this.#operations > LONGEST_CALL[this.#runsAlone ? "alone" : "racing"])
      this.blind("has a call that goes on and on without repeating itself");
    if (this.#isLooping && this.#isEndless()) this.#stop({ kind: "spins" });
  }

  /** A loop that is known to be endless is played back only far enough to show it. */
  #isEndless(): boolean {
    const { playing } = this.log;
    if (playing) return playing.ending?.kind === "spins" && this.#rounds >= SHOWN_ROUNDS;
    return this.loops.isEndless(this.#rounds, this.clock.now > this.#loopBeganAt, this.log.request.call.timeoutMs);
  }

  #decideSpurious(): boolean {
    return !this.#isLooping && !this.#runsAlone && this.log.decideSpurious();
  }

  /**
   * The first half of either wait: compares the word, and joins its list of waiters. A wait that ends spuriously does
   * not join: other threads may run before its next step, so that stands for waking at any later time. A thread that
   * has joined sleeps until it is notified, and so a lost wake-up stays lost.
   */
  #join(
    name: string,
    word: Word,
    expected: unknown,
    timeout: number,
    { ring, mayWakeSpuriously }: { ring?: PendingWait["ring"]; mayWakeSpuriously?: boolean },
  ): PendingWait | WaitResult {
    const address = addressOf(word);
    const kind = this.#approach(name, address, expected);
    const refusal = !equals(valueAt(word), expected, word) ? "not-equal" : timeout === 0 ? "timed-out" : undefined;
    const isSpurious = !refusal && mayWakeSpuriously && this.#decideSpurious();
    this.#operate(kind, refusal ?? "sleeps", name, { word, mode: "load", operands: [expected], isSpurious });
    if (refusal || isSpurious) {
      this.#cutUnlessLooping();
      return refusal ?? "ok";
    }
    const alarm = this.clock.set(timeout, address, ring);
    this.log.signal({ kind: "join", address, id: alarm.id });
    return alarm;
  }

  /** Sleeps until one of these ends, and says whether a `notify` ended it. In a loop, time-outs just pass. */
  #sleep(alarms: readonly PendingWait[]): boolean {
    const first = alarms.reduce((soonest, alarm) => (alarm.deadline < soonest.deadline ? alarm : soonest));
    const duration = Math.max(0, first.deadline - this.clock.now);
    const justPasses = this.#isLooping && duration < Infinity;
    if (!justPasses) this.#cut({ kind: "sleep", waits: alarms.map(({ id }) => id), duration });
    const notified = justPasses ? undefined : alarms.find(({ id }) => id === this.log.answer);
    const { id, address } = notified ?? first;
    this.#note(notified ? { verb: "woken" } : { verb: "timed out", result: duration });
    if (address !== undefined) this.log.signal({ kind: "leave", address, id });
    if (notified) this.#repetition.forget();
    else if (address !== undefined && !justPasses) this.#cut();
    this.clock.end(notified ?? first, notified !== undefined);
    return notified !== undefined;
  }

  #cutUnlessLooping(): void {
    if (!this.#isLooping && !this.#runsAlone) this.#cut();
  }

  #cut(pause?: Pause): void {
    const goesOn = this.#onLog(() => this.log.cut(this.#plainHash, pause));
    this.#plainHash = 0;
    this.#rounds = 0;
    this.isOver = !goesOn;
    if (this.isOver) throw STOP;
  }

  #stop(ending: CallEnding): never {
    this.finish(ending);
    throw STOP;
  }

  #onLog<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Unobservable)) throw error;
      this.unobservable = error;
      return undefined;
    }
  }

  #note(note: Note): void {
    this.listener?.note(note, this.log.playing);
  }
}
