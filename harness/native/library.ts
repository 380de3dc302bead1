import type { Leaks } from "../../spec/adapter.js";
import type { NativeLayout } from "../../core/counters/addresses.js";
import type { ClauseId } from "../../spec/clauses.js";
import { ARRAY_TYPES, type NumericElement } from "../../spec/elements.js";
import { InputError, RingFault } from "../../spec/errors.js";
import type { StageName } from "../../spec/results.js";
import type { NativeBuild, RingSource } from "../../spec/stage.js";
import { type RuntimeBindings, runtimeBindings } from "./bindings.js";
import { nativeLanguageOf } from "./languages.js";
import {
  ADAPTER_FUNCTIONS,
  type AdapterFunction,
  CURRENT,
  OPTIONS,
  RUNTIME_EVENTS,
  type RuntimeEvent,
} from "./mailbox.js";
import { SourceLines, stackOfLines } from "./source-lines.js";

/** One native ring. All that `ringkit_create` allocated is in `memory`, which lives as long as a handle does. */
export interface NativeHandle {
  readonly memory: SharedArrayBuffer;
  /** Where `memory` is, as text so that nothing takes it for a counter. */
  readonly address: string;
  readonly element: NumericElement;
  readonly producers: number;
  /** Which build made it. */
  readonly isOptimised: boolean;
  /** For the counter finder, which must move no pointer. */
  readonly nativeLayout: NativeLayout;
}

/** How each stage runs a ring. Those that count on unused bytes being zero get no filler. */
const STAGE_OPTIONS: Readonly<Partial<Record<StageName, number>>> = {
  properties: OPTIONS.checks | OPTIONS.fills,
  stress: 0,
  realtime: OPTIONS.checks | OPTIONS.forbidsAllocation,
};
const EXPLORED: readonly (StageName | undefined)[] = ["interleave", "realtime"];
const CLAUSES: Readonly<Partial<Record<RuntimeEvent, ClauseId>>> = {
  outside: "memory.in-bounds",
  endless: "call.returns",
  allocated: "realtime.no-allocation",
};
const POOL_BYTES = 32_768;
/** What an ordinary buffer's address is a multiple of. One that may grow is on a page of its own. */
const USUAL_ALIGNMENT = 16;
const BOUNDS = new Float64Array(4);
const LAST_GAP = 128;
/** No stage has nearly this many rings in use at once. */
const MOST_WITH_OUTSIDE_MEMORY = 128;
export const functionNumber = (name: AdapterFunction): number => ADAPTER_FUNCTIONS.indexOf(name);

function roundedUp(bytes: number): number {
  return Math.ceil(bytes / USUAL_ALIGNMENT) * USUAL_ALIGNMENT;
}

/** What Rust prints as it panics, without the thread, the place and the advice. */
function tidied(text: string): string {
  const [, message] = /panicked at .*\n(.*)/.exec(text) ?? [];
  return message === undefined ? text.replace(/\s+/g, " ").trim() : `panicked: ${message}`;
}

function notLoaded(reason: string): InputError {
  const advice = /version `(GLIBCXX|CXXABI)/.test(reason)
    ? ". Node has loaded an older C++ library than the compiler's: put the folder of the compiler's in LD_LIBRARY_PATH."
    : "";
  return new InputError(`The compiled ring could not be loaded: ${reason}${advice}`);
}

/** One build of an adapter, loaded into this thread. */
export class NativeLibrary {
  readonly runtime: RuntimeBindings;
  readonly lines: SourceLines;
  /** Its memory model is that of C++20, which Rust shares, and not that of C11. */
  readonly followsCpp20: boolean;
  readonly #address: number;
  #options: number;
  readonly #poolBytes: number;
  readonly #needs = new Map<number, { bytes: number; alignment: number }>();
  /** The rings that the collector cannot free, by address, the least recently used first. */
  readonly #withOutsideMemory = new Map<number, NativeHandle>();
  #lastKept = 0;

  constructor(
    readonly build: NativeBuild,
    { stage, path: file }: RingSource,
    private readonly isOptimised: boolean,
  ) {
    this.followsCpp20 = nativeLanguageOf(file) !== "c";
    this.#options = (stage && STAGE_OPTIONS[stage]) ?? OPTIONS.checks;
    this.#poolBytes = EXPLORED.includes(stage) ? POOL_BYTES : 0;
    const path = isOptimised ? build.optimised : build.instrumented;
    this.runtime = runtimeBindings(build);
    this.lines = new SourceLines(path);
    this.#address = this.runtime.load(path, build.mayHoldForeignMemory);
    if (this.#address === 0) throw notLoaded(this.runtime.loadError());
  }

  has(name: AdapterFunction): boolean {
    return this.build.functions.includes(`ringkit_${name}`);
  }

  /** Empty if it gave none. */
  traits(): string {
    return this.#callOn(this.#layOut("uint8", 0, 0), "traits", 0) ? this.runtime.mailbox.traits : "";
  }

  /** From now on all sides of a ring have the same thread-local variables. */
  useOneThread(): void {
    this.#options |= OPTIONS.hasOneThread;
  }

  holds(capacity: number): number {
    return this.#callOn(this.#layOut("uint8", 0, 0), "holds", capacity);
  }

  create(capacity: number, element: NumericElement, producers: number, consumers: number): NativeHandle {
    const { bytes, alignment } = this.#needs.get(capacity) ?? this.#measure(capacity, element);
    return this.#make(this.#layOut(element, producers, consumers, bytes, alignment), capacity);
  }

  /** Runs a call to its end, and gives its result. */
  call(
    handle: NativeHandle,
    address: number,
    side: number,
    called: number,
    data: ArrayBufferView | null,
    count: number,
  ): number {
    const { runtime } = this;
    const event = runtime.call(address, side, called, data, count);
    if (event !== 0) throw this.fault(RUNTIME_EVENTS[event]);
    const { result } = runtime.mailbox;
    if (runtime.mailbox.ownsOutside && address !== this.#lastKept) this.#keep(handle, address);
    return result;
  }

  /** Calls `ringkit_destroy`, and says what is left allocated. */
  destroy(handle: NativeHandle): Leaks {
    try {
      this.#callOn(handle, "destroy", 0, false);
      return this.#leaksOf(handle);
    } finally {
      this.#release(handle);
    }
  }

  /** What to throw for the event that has ended a call. */
  fault(event: RuntimeEvent, name?: AdapterFunction): RingFault {
    const { mailbox } = this.runtime;
    const text = `${tidied(mailbox.text)}${name ? `, in ringkit_${name}` : ""}`;
    const fault = new RingFault(CLAUSES[event] ?? "call.no-crash", text);
    fault.stack = `${text}\n${stackOfLines(this.lines.of(mailbox.frames(CURRENT)))}`;
    return fault;
  }

  /** Makes and destroys a ring whose allocations all go elsewhere, to learn how large a buffer would hold them. */
  #measure(capacity: number, element: NumericElement): { bytes: number; alignment: number } {
    const { mailbox } = this.runtime;
    mailbox.takeNeeds();
    const handle = this.#make(this.#layOut(element, 0, 0), capacity);
    const needs = mailbox.takeNeeds();
    this.#discard(handle);
    this.#needs.set(capacity, needs);
    return needs;
  }

  #layOut(element: NumericElement, producers: number, consumers: number, heapBytes = 0, alignment = 0): NativeHandle {
    const { runtime } = this;
    const sides = producers + consumers;
    const kind = element.startsWith("float") ? OPTIONS.isFloat : element.includes("uint") ? 0 : OPTIONS.isSigned;
    const options = this.#options | kind;
    const bytes =
      roundedUp(runtime.headerBytes(this.#address, options, sides) + heapBytes + LAST_GAP) + sides * this.#poolBytes;
    // The same offsets in every ring of one size need the same alignment.
    const memory: SharedArrayBuffer = Reflect.construct(
      SharedArrayBuffer,
      alignment > USUAL_ALIGNMENT ? [bytes, { maxByteLength: bytes }] : [bytes],
    );
    const width = ARRAY_TYPES[element].BYTES_PER_ELEMENT;
    const address = runtime.layOut(
      this.#address,
      options,
      sides,
      new Uint8Array(memory, 0, bytes),
      bytes,
      width,
      this.#poolBytes,
    );
    return {
      memory,
      address: String(address),
      element,
      producers,
      isOptimised: this.isOptimised,
      nativeLayout: this.#layoutOf(address),
    };
  }

  #layoutOf(address: number): NativeLayout {
    this.runtime.bounds(address, BOUNDS);
    const [ownStart, ownEnd, libraryStart, libraryEnd] = Array.from(BOUNDS, String);
    return { ownStart, ownEnd, libraryStart, libraryEnd };
  }

  #make(handle: NativeHandle, capacity: number): NativeHandle {
    if (!this.#callOn(handle, "create", capacity)) {
      throw new RingFault("call.no-throw", `gave no ring: ringkit_create(${capacity}) returned NULL`);
    }
    if (this.runtime.mailbox.ownsOutside) this.#keep(handle, Number(handle.address));
    return handle;
  }

  #leaksOf(handle: NativeHandle): Leaks {
    const { mailbox } = this.runtime;
    const count = this.runtime.findLeaks(Number(handle.address));
    const entries = Array.from({ length: mailbox.logged }, (_, entry) => entry);
    this.lines.learn(entries.flatMap((entry) => mailbox.frames(entry)));
    const listed = entries.map((entry) => ({
      bytes: mailbox.size(entry),
      location: this.lines.of(mailbox.frames(entry))[0],
    }));
    return { count, listed, mayBeHeldElsewhere: mailbox.result !== 0 };
  }

  /**
   * Gives back what a ring holds, such as its files. It may have been left in the middle of a call, so a fault of
   * `ringkit_destroy` says nothing here: `destroy` is for judging that.
   */
  #discard(handle: NativeHandle): void {
    if (this.has("destroy")) this.runtime.call(Number(handle.address), 0, functionNumber("destroy"), null, 0);
    this.#release(handle);
  }

  #release(handle: NativeHandle): void {
    const address = Number(handle.address);
    this.#withOutsideMemory.delete(address);
    this.#lastKept = 0;
    this.runtime.release(address);
  }

  #keep(handle: NativeHandle, address: number): void {
    const kept = this.#withOutsideMemory;
    kept.delete(address);
    kept.set(address, handle);
    // Without checks each thread would keep the ring, and each destroy it. Those stages make few.
    if (kept.size > MOST_WITH_OUTSIDE_MEMORY && this.#options & OPTIONS.checks)
      this.#discard(kept.values().next().value as NativeHandle);
    this.#lastKept = address;
  }

  #callOn(handle: NativeHandle, name: AdapterFunction, count: number, isNamed = true): number {
    const event = this.runtime.call(Number(handle.address), 0, functionNumber(name), null, count);
    // Reading the length here keeps the collector from the buffer until the call is over.
    if (event !== 0 || handle.memory.byteLength === 0)
      throw this.fault(RUNTIME_EVENTS[event], isNamed ? name : undefined);
    return this.runtime.mailbox.result;
  }
}
