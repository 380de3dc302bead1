import type { NumericArray } from "../../spec/elements.js";
import { checkOptions, checkWhole, MAX_CAPACITY, mustBe } from "./arguments.js";
import { type BulkConsumer, Consumer } from "./consumer.js";
import type { Cursor, Scheme } from "./cursor.js";
import { checkElement, type NumericElement } from "./elements.js";
import { type BaseHandle, checkHandle, createHandle } from "./handle.js";
import { HEADER_BYTES, Header } from "./header.js";
import { Lane, laneBytes } from "./lane.js";
import { Producer } from "./producer.js";
import type { Side } from "./side.js";
import {
  type CloseCalls,
  CONSUMER,
  checkSignals,
  type FlushCalls,
  type If,
  PRODUCER,
  type Role,
  type Signals,
  type WaitCalls,
  withSignals,
} from "./signals.js";

/** What `createRing` takes. */
export interface RingOptions<
  E extends NumericElement = NumericElement,
  F extends boolean = boolean,
  W extends boolean = boolean,
  C extends boolean = boolean,
> extends Partial<Signals<F, W, C>> {
  /** How many frames the ring must hold: a whole number from 1 to 2^30. */
  readonly capacity: number;
  /** By default `float32`. */
  readonly element?: E;
  /** With false the ring uses an ordinary ArrayBuffer and no atomics, and stays in one thread. */
  readonly shared?: boolean;
}

/** A ring, as plain data. Send it to another thread by `postMessage` or in `processorOptions`, and attach there. */
export interface RingHandle<
  E extends NumericElement = "float32",
  F extends boolean = boolean,
  W extends boolean = boolean,
  C extends boolean = boolean,
> extends BaseHandle,
    Signals<F, W, C> {
  readonly element: E;
  /** How many frames the ring really holds. */
  readonly capacity: number;
  readonly channels: number;
}

/** The calls that the options add to a consumer. */
export type ConsumerSignals<W extends boolean, C extends boolean> = If<W, WaitCalls> & If<C, CloseCalls>;
/** The calls that the options add to a producer. */
export type ProducerSignals<F extends boolean, W extends boolean, C extends boolean> = If<F, FlushCalls> &
  ConsumerSignals<W, C>;

/** The functions of a ring. `Options` and `Size` are what it adds to the arguments of `createRing` and `resizeRing`. */
export interface Ring<Options = unknown, Size = unknown> {
  /** Allocates an empty ring. */
  createRing<
    E extends NumericElement = "float32",
    F extends boolean = false,
    W extends boolean = false,
    C extends boolean = false,
  >(options: RingOptions<E, F, W, C> & Options): RingHandle<NoInfer<E>, NoInfer<F>, NoInfer<W>, NoInfer<C>>;
  /** The writing side. A ring has one at a time. */
  attachProducer<E extends NumericElement, F extends boolean, W extends boolean, C extends boolean>(
    handle: RingHandle<E, F, W, C>,
  ): Producer<E> & ProducerSignals<F, W, C>;
  /** The reading side. A ring has one at a time. */
  attachConsumer<E extends NumericElement, W extends boolean, C extends boolean>(
    handle: RingHandle<E, boolean, W, C>,
  ): Consumer<E> & ConsumerSignals<W, C>;
  /** An independent ring with the same options and contents. Call it while neither side runs. */
  copyRing<H extends AnyHandle>(handle: H): H;
  /** A copy of another size. Throws if the contents do not fit. Call it while neither side runs. */
  resizeRing<H extends AnyHandle>(handle: H, size: { readonly capacity?: number } & Size): H;
}

type AnyHandle = RingHandle<NumericElement>;
type Shape = Pick<AnyHandle, "element" | "capacity" | "channels">;
type SideClass = new (cursor: Cursor, lane: Lane, capacity: number, channels: number) => Side<NumericElement>;

/** What a ring of several channels does differently. */
interface Framing {
  readonly maxChannels: number;
  readonly Producer: SideClass;
  readonly Consumer: SideClass;
  /** Converts frames of the ring `from` to another number of channels. */
  regroup(samples: NumericArray, from: AnyHandle, channels: number): NumericArray;
}

const STREAM: Framing = { maxChannels: 1, Producer, Consumer, regroup: (samples) => samples };

/** Builds a ring's functions round its index scheme. */
export function defineRing<Functions = Ring>(scheme: Scheme, framing = STREAM): Functions {
  const lengthOf = ({ capacity, channels }: Shape): number => (capacity + scheme.spareSlots) * channels;
  const bytesOf = (shape: Shape): number =>
    HEADER_BYTES + laneBytes(checkElement("createRing", shape.element), lengthOf(shape));

  function create(call: string, options: RingOptions & { readonly channels?: number }): AnyHandle {
    checkOptions(call, options);
    const { element = "float32", channels = 1, shared } = options;
    checkWhole(call, "channels", channels, 1, framing.maxChannels);
    const requested = checkWhole(call, "capacity", options.capacity, 1, Math.floor(MAX_CAPACITY / channels));
    const shape = { element, capacity: scheme.holds(requested), channels };
    return { ...shape, ...checkSignals(options), ...createHandle(scheme.name, bytesOf(shape), shared) };
  }

  function attach(call: string, handle: AnyHandle, role: Role): Side<NumericElement> {
    checkHandle(call, scheme.name, handle, bytesOf);
    const { capacity, channels } = handle;
    const kind = role === PRODUCER ? "Producer" : "Consumer";
    const header = new Header(handle);
    const lane = new Lane(handle.element, handle.buffer, HEADER_BYTES, lengthOf(handle));
    const build = (cursor: Cursor): Side<NumericElement> => new framing[kind](cursor, lane, capacity, channels);
    return withSignals(role, header, handle, new scheme[kind](header, capacity), build);
  }

  function copy(call: string, handle: AnyHandle, size: Partial<Shape>): AnyHandle {
    checkHandle(call, scheme.name, handle, bytesOf);
    checkOptions(call, size);
    const { capacity = handle.capacity, channels = handle.channels } = size;
    const result = create(call, { ...handle, capacity, channels });
    // Reading moves the indices, so it is done on a duplicate.
    const duplicate = { ...handle, buffer: handle.buffer.slice(0) };
    const consumer = attach(call, duplicate, CONSUMER) as BulkConsumer<NumericElement>;
    const producer = attach(call, result, PRODUCER) as Producer<NumericElement>;
    const queued = consumer.available();
    if (queued > result.capacity) {
      throw new RangeError(mustBe(call, "capacity", `at least the ${queued} queued`, capacity, "Skip some first."));
    }
    consumer.readSlices((slice) => producer.write(framing.regroup(slice, handle, channels)));
    return result;
  }

  return {
    createRing: (options: RingOptions) => create("createRing", options),
    attachProducer: (handle: AnyHandle) => attach("attachProducer", handle, PRODUCER),
    attachConsumer: (handle: AnyHandle) => attach("attachConsumer", handle, CONSUMER),
    copyRing: (handle: AnyHandle) => copy("copyRing", handle, {}),
    resizeRing: (handle: AnyHandle, size: Partial<Shape>) => copy("resizeRing", handle, size),
  } as Functions;
}
