import type { Adapter, RingFunctions, RingRequest } from "../../spec/adapter.js";
import type { NumericElement, RingHandle, RingOptions } from "../shared.js";

type Handle = RingHandle<NumericElement>;
type Functions = Omit<Adapter<Handle>, "createRing" | "threads"> & { createRing(options: RingOptions): Handle };

/** What the adapters of the five interchangeable rings have in common: the plain ring, and one with every option on. */
export function interchangeable(ring: Functions): Adapter<Handle> {
  const creator =
    (signals: boolean): RingFunctions<Handle>["createRing"] =>
    (request: RingRequest) =>
      ring.createRing({
        ...request,
        element: request.element as NumericElement,
        flush: signals,
        wait: signals,
        close: signals,
      });
  return {
    threads: "spsc",
    ranges: true,
    realtime: true,
    createRing: creator(false),
    attachProducer: ring.attachProducer,
    attachConsumer: ring.attachConsumer,
    copyRing: ring.copyRing,
    resizeRing: ring.resizeRing,
    variants: { signals: { createRing: creator(true) } },
  };
}
