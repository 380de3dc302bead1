import type { SourceLocation } from "../../../spec/results.js";

/** A view of watched memory, as the instrumentation knows it. The ring only ever holds a proxy for it. */
export interface WatchedView {
  /** The view behind the proxy. */
  readonly real: ArrayBufferView;
  /** What the ring gets as `view.buffer`. */
  readonly buffer: object;
  /** The address of its first byte. All the buffers of a ring lie in one address space. */
  readonly address: number;
  /** Bytes an element; 1 for a DataView. */
  readonly width: number;
  /** In elements. */
  readonly length: number;
  /**
   * For a view that grows with its buffer: the part of `real` that is there by now. `length` is what it last found.
   * @param needed It need not look again if it has seen this many elements.
   */
  present?(needed?: number): ArrayBufferView;
  /** Its key in the handle, if it came in one. */
  readonly label?: string;
  /** For a view of a native ring's whole memory: the name of the place at an index. */
  nameOf?(index: number): string;
  /** For such a view: a value in it, as text. */
  readonly showValue?: (value: unknown) => string;
}

export type MemoryOrder = "relaxed" | "acquire" | "release" | "acq_rel" | "seq_cst";

/** The orders that native code gives an atomic access. */
export interface AtomicOrders {
  readonly order: MemoryOrder;
  /** Of a compare-and-swap that fails. */
  readonly failureOrder: MemoryOrder;
  /** It is a compare-and-swap that may fail spuriously. It is then not performed. */
  readonly isWeak?: boolean;
  /** It is a store that continues no release sequence of its own thread, as in C++20. In C11 it would. */
  readonly endsSequence?: boolean;
}

export type WaitResult = "ok" | "not-equal" | "timed-out";

/** One word that an `Atomics` call names. */
export interface Word {
  readonly view: WatchedView;
  readonly index: number;
}

/** Is told all that a ring's code does to shared memory, and decides what time it is. */
export interface Observer {
  readonly thread: number;
  viewMade(view: WatchedView): void;
  /** Elements `from` up to `to`. Called before a read and after a write, so that the view holds the values. */
  plain(mode: "read" | "write", view: WatchedView, from: number, to: number): void;
  outside(mode: "read" | "write", view: WatchedView, index: number): void;
  /** Any `Atomics` call but the waits and `notify`. `perform` makes it. */
  atomic<T>(name: string, word: Word, operands: readonly unknown[], perform: () => T, orders?: AtomicOrders): T;
  fence(order: MemoryOrder): void;
  wait(word: Word, expected: unknown, timeout: number, mayWakeSpuriously?: boolean): WaitResult;
  waitAsync(word: Word, expected: unknown, timeout: number): WaitResult | Promise<WaitResult>;
  notify(word: Word, count: number): number;
  /** Blocks, where nobody else can end the wait. */
  sleep(duration: number): void;
  /** Returns what cancels it. */
  setTimer(delay: number, fire: () => void): () => void;
  /** Milliseconds since the thread began. */
  now(): number;
  /** For how many real milliseconds the call has been running, if it has hardly touched shared memory; otherwise 0. */
  silentFor(): number;
  /** The ring does something that cannot be followed. `reason` completes "the ring …". */
  blind(reason: string): never;
}

/** Where a native call is, at the access that it reports. */
export interface NativePosition {
  /** The user's lines, innermost first. */
  lines(): SourceLocation[];
  /** The same text whenever it is at the same place in the code. */
  site(): string;
  /** A hash of its registers, its stack and the ring's memory. */
  state(): number;
}

export const running: {
  /** The observer of the ring code that is running now. Without one, everything instrumented acts as the original. */
  observer?: Observer;
  /** Watched memory has been accessed when there was none. */
  hasStrayed?: boolean;
  /** Set while native code runs, which is on no JavaScript stack. */
  native?: NativePosition;
} = {};

/** Who is to be told of an access to watched memory. */
export function observerOfAccess(): Observer | undefined {
  if (!running.observer) running.hasStrayed = true;
  return running.observer;
}
