import type { Consumer, Producer } from "./contract.js";
import type { ElementType } from "./elements.js";
import type { LayoutName } from "./layouts.js";
import type { SourceLocation } from "./results.js";

export type Threads = "none" | "spsc" | "mpsc" | "mpmc" | "broadcast";
export type WhenFull = "partial" | "reject" | "overwrite" | "block" | "grow" | "pipe";
export type WhenShort = "partial" | "reject" | "pad" | "block";

/** What the stages pass to an adapter's `createRing`. */
export interface RingRequest {
  /** In elements; in frames for the interleaved and planar layouts; in bytes for messages. */
  capacity: number;
  element: ElementType;
  /** 1 for streams and messages. */
  channels: number;
  /** How many producers will attach. */
  producers: number;
  /** How many consumers will attach. Those of a broadcast ring all do so before the first write. */
  consumers: number;
  /** In frames a second. Only for a ring that declares `sampleRates`. */
  sampleRate?: number;
}

/** What a ring promises. */
export interface Traits {
  /** With `none` the handle stays in one thread. Otherwise it crosses by structured clone, and each side attaches once. */
  threads: Threads;
  element: ElementType;
  layout: LayoutName;
  /**
   * Take what fits; take all or nothing; take all and lose the oldest; wait until all is taken; take all and grow; or,
   * as a pipe does, take all or nothing of a write up to the capacity, and what fits of a longer one.
   */
  whenFull: WhenFull;
  /** Give what there is; all or nothing; give what there is and zero the rest of the target; wait for some. */
  whenShort: WhenShort;
  /** The real capacity, where it is not the one requested. */
  holds(requested: number): number;
  /** The only capacities to request. */
  capacities?: readonly number[];
  /** The only channel counts to request. */
  channels?: readonly number[];
  /** The longest message that an empty ring must always accept. */
  maxMessage?(capacity: number): number;
  /** Room comes back in steps of this many frames, as in a ring made of two halves. Gets the real capacity. */
  releaseEvery?(capacity: number): number;
  /** The ring is no queue but a fixed delay, of this many frames. Gets the real capacity. */
  delay?(capacity: number): number;
  /** The longest block that a `delay` ring takes in one write and read. Gets the real capacity, which is the default. */
  maxBlock?(capacity: number): number;
  /** The ring keeps timestamps, and `createRing` gets one of these as `sampleRate`. */
  sampleRates?: readonly number[];
  /** How many elements of a stream make one frame, for `availableFrames` and `popChannel`. The default is 1. */
  frameSize?: number;
  /** `write` and `read` also take `(array, offset?, count?)`. */
  ranges: boolean;
  /** Once warm, no call allocates, locks or blocks (the waits, and the views that slice calls hand out, aside). */
  realtime: boolean;
  /** Known departures, as a reason for each clause: shown in every report, never counted as passed. */
  waive: Readonly<Record<string, string>>;
  /** What the ring offers and this adapter does not call, by name: shown in every report, and the ring is not verified. */
  unchecked?: readonly string[];
}

/** The allocations that a destroyed ring has left behind, and that nothing points to. */
export interface Leaks {
  readonly count: number;
  /** Up to about a thousand of them, each with the line that made it. */
  readonly listed: readonly { readonly bytes: number; readonly location?: SourceLocation }[];
  /** There is memory that could not be searched for pointers to them. */
  readonly mayBeHeldElsewhere: boolean;
}

/** The contract's three functions, and three that a ring may add. */
export interface RingFunctions<Handle = unknown, P = Producer, C = Consumer> {
  createRing(request: RingRequest): Handle;
  /** `index` counts the producers of this ring from 0. */
  attachProducer(handle: Handle, index: number): P;
  /** `index` counts the consumers of this ring from 0. */
  attachConsumer(handle: Handle, index: number): C;
  /** An independent ring with the same contents. Called while the ring is idle. */
  copyRing?(handle: Handle): Handle;
  /** A ring of another capacity with the same contents, which fit. Called while idle; the sides then attach anew. */
  resizeRing?(handle: Handle, request: RingRequest): Handle;
  /** Ends an idle ring, and says what it has leaked. A native adapter has it by way of `ringkit_destroy`. */
  destroyRing?(handle: Handle): Leaks | undefined;
}

/** A side whose calls may each give a promise of their result. Compared as methods are, like the side itself. */
type MayPromise<Side> = {
  [Name in keyof Side]: NonNullable<Side[Name]> extends (...given: infer Given) => infer Result
    ? { call(...given: Given): [Result] extends [void] ? unknown : Result | PromiseLike<Result> }["call"]
    : never;
};

type AdapterFields<Handle> = Partial<Traits> &
  Pick<Traits, "threads"> &
  RingFunctions<Handle, MayPromise<Producer<Declared, Declared>>, MayPromise<Consumer<unknown, Declared>>>;

/** Stands for whichever value or array type a ring uses: the `element` and `layout` traits say which. */
// oxlint-disable-next-line typescript/no-explicit-any -- lets an adapter's callbacks stay unannotated
type Declared = any;

/** The default export of an adapter module: the three functions around someone's ring, and what that ring promises. */
export type Adapter<Handle = unknown> = AdapterFields<Handle> & {
  /** Defaults to the file's name. */
  name?: string;
  /** One line for `ringkit list`. */
  description?: string;
  /** Other set-ups of the same ring, by label. Each overrides some fields, and is checked too. */
  variants?: Readonly<Record<string, Partial<AdapterFields<Handle>>>>;
};
