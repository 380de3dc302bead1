import type { NumericArray } from "../../spec/elements.js";
import type { SourceLocation } from "../../spec/results.js";
import { type NativePosition, type Observer, running, type Word } from "../interleave/instrument/observer.js";
import type { NativeHandle, NativeLibrary } from "./library.js";
import { CURRENT, type Mailbox, RUNTIME_EVENTS, type RuntimeEvent } from "./mailbox.js";
import { NativeViews } from "./views.js";

/** Taken before the explorer replaces them. */
const ATOMICS = Object.fromEntries(
  Object.getOwnPropertyNames(Atomics).map((name) => [name, Reflect.get(Atomics, name)]),
);
ATOMICS.nand = (words: BigUint64Array, index: number, operand: bigint): bigint => {
  const found = words[index];
  words[index] = ~(found & operand);
  return found;
};
const UNREPORTED_WRITE = "changes its memory in code that was built without instrumentation";

/**
 * One side of a native ring in the explorer. It passes on what the runtime reports, so the explorer meets the same
 * accesses of watched memory that a JavaScript ring would make.
 */
export class ExploredSide implements NativePosition {
  readonly #views: NativeViews;
  readonly #mailbox: Mailbox;
  readonly #address: number;
  #poolUsed = 0;
  /** The access that is being reported. */
  #entry = CURRENT;
  /** It is an atomic access of the ring's own, and not of a lock. */
  #isAtOwnAtomic = false;

  constructor(
    private readonly library: NativeLibrary,
    handle: NativeHandle,
    private readonly side: number,
  ) {
    if (library.build.unobservable) running.observer?.blind(library.build.unobservable);
    this.#views = new NativeViews(library, handle);
    this.#mailbox = library.runtime.mailbox;
    this.#address = Number(handle.address);
  }

  call(called: number, data: NumericArray | null, count: number): number {
    const observer = running.observer as Observer;
    const { runtime } = this.library;
    const { contents } = this.#views;
    this.#mailbox.poolUsed = this.#poolUsed;
    runtime.begin(this.#address, this.side, called, data, count);
    running.native = this;
    try {
      for (;;) {
        const event = RUNTIME_EVENTS[runtime.resume(contents)];
        this.#reportPlainAccesses(observer);
        // Rust's library counts a panic in a thread-local variable, and the call is over either way.
        if (event !== "crashed" && !runtime.agrees(contents)) observer.blind(this.#located(UNREPORTED_WRITE, event));
        if (event === "returned") break;
        this.#answer(event, observer);
      }
    } finally {
      running.native = undefined;
    }
    this.#poolUsed = this.#mailbox.poolUsed;
    return this.#mailbox.result;
  }

  site(): string {
    return this.#mailbox.frames(CURRENT).join();
  }

  state(): number {
    return this.library.runtime.state();
  }

  lines(): SourceLocation[] {
    const mailbox = this.#mailbox;
    const { lines } = this.library;
    if (this.#entry <= 0)
      lines.learn(Array.from({ length: mailbox.logged + 1 }, (_, entry) => mailbox.frames(entry - 1)).flat());
    const found = lines.of(mailbox.frames(this.#entry));
    if (this.#isAtOwnAtomic && found[0]) this.#views.noteAtomic(mailbox.offset(CURRENT), found[0], this.site());
    return found;
  }

  #located(reason: string, event: RuntimeEvent): string {
    const [location] = event === "returned" ? [] : this.library.lines.of(this.#mailbox.frames(CURRENT));
    return location ? `${reason} (near ${location.file}:${location.line})` : reason;
  }

  #reportPlainAccesses(observer: Observer): void {
    const mailbox = this.#mailbox;
    for (let entry = 0; entry < mailbox.logged; entry++) {
      const offset = mailbox.offset(entry);
      const size = mailbox.size(entry);
      const isWrite = mailbox.isWrite(entry);
      if (isWrite) this.#views.takeWritten(offset, size);
      const view = this.#views.forPlain(offset, size);
      this.#entry = entry;
      observer.plain(isWrite ? "write" : "read", view, offset / view.width, (offset + size) / view.width);
    }
    this.#entry = CURRENT;
  }

  #answer(event: RuntimeEvent, observer: Observer): void {
    const mailbox = this.#mailbox;
    switch (event) {
      case "logFull":
        return;
      case "atomic":
        return this.#atomic(observer);
      case "fence":
        return observer.fence(mailbox.order);
      case "wait":
        return this.#wait(observer);
      case "wake":
        mailbox.result = observer.notify(this.#word(), Number(mailbox.operands[0]));
        return;
      case "sleep":
        return observer.sleep(mailbox.timeout);
      case "clock":
        mailbox.result = observer.now();
        return;
      case "unobservable":
        return observer.blind(this.#located(mailbox.text, event));
      default:
        throw this.library.fault(event);
    }
  }

  #word(): Word {
    const view = this.#views.forAtomic(this.#mailbox.size(CURRENT));
    return { view, index: this.#mailbox.offset(CURRENT) / view.width };
  }

  #operand(index: number): bigint | number {
    const value = this.#mailbox.operands[index];
    return this.#mailbox.size(CURRENT) === 8 ? value : Number(value);
  }

  #wait(observer: Observer): void {
    const mailbox = this.#mailbox;
    const result = observer.wait(this.#word(), this.#operand(0), mailbox.timeout, mailbox.mayBeSpurious);
    mailbox.result = Number(result !== "timed-out");
  }

  #atomic(observer: Observer): void {
    const mailbox = this.#mailbox;
    const { operation, order, failureOrder, isInLock, mayBeSpurious: isWeak } = mailbox;
    const word = this.#word();
    const operands = operation === "load" ? [] : [this.#operand(0)];
    if (operation === "compareExchange") operands.push(this.#operand(1));
    if (isInLock) this.#views.nameLock(word.index * word.view.width);
    // The result tells the runtime whether the operation was performed: one that fails spuriously is not.
    mailbox.result = 0;
    const perform = (): bigint | number => {
      mailbox.result = 1;
      return ATOMICS[operation](word.view.real, word.index, ...operands);
    };
    const orders = { order, failureOrder, isWeak, endsSequence: this.library.followsCpp20 };
    this.#isAtOwnAtomic = !isInLock;
    try {
      mailbox.operands[0] = BigInt(observer.atomic(operation, word, operands, perform, orders));
    } finally {
      this.#isAtOwnAtomic = false;
    }
  }
}
