import { types } from "node:util";
import { type Region, WatchedBuffer, WatchedWasmMemory } from "./buffers.js";
import { followsLength } from "./growth.js";
import { watchedView } from "./views.js";

const clone = structuredClone;

/**
 * Copies a value as structured clone would, but with watched memory in place of shared memory.
 * @param regionFor Where each real shared buffer is to be found instead. One without a region stays as it is.
 */
export function carry(value: unknown, regionFor: (buffer: SharedArrayBuffer) => Region | undefined): unknown {
  const copies = new Map<unknown, unknown>();

  function copyView(view: ArrayBufferView, label: string): unknown {
    const buffer = copy(view.buffer, label) as ArrayBuffer;
    const region = WatchedBuffer.regionOf(buffer);
    const View = Reflect.get(globalThis, Reflect.get(view, Symbol.toStringTag)) as Uint8ArrayConstructor;
    const follows =
      region !== undefined && (watchedView(view) ? "present" in (watchedView(view) as object) : followsLength(view));
    const length = follows ? undefined : ((view as Uint8Array).length ?? view.byteLength);
    const real = new View(region?.real ?? buffer, view.byteOffset, length);
    return region ? WatchedBuffer.watch(buffer as unknown as WatchedBuffer, real, follows, label) : real;
  }

  function copyOnce(original: object, label: string): unknown {
    if (WatchedBuffer.regionOf(original) || original instanceof WatchedWasmMemory) return original;
    if (watchedView(original) || ArrayBuffer.isView(original)) return copyView(original as ArrayBufferView, label);
    if (types.isSharedArrayBuffer(original)) {
      const region = regionFor(original);
      return region ? new WatchedBuffer(region, original) : original;
    }
    if (original instanceof WebAssembly.Memory) {
      const buffer = copy(original.buffer, label);
      return WatchedBuffer.regionOf(buffer) ? new WatchedWasmMemory(buffer as WatchedBuffer) : original;
    }
    if (original instanceof Map) return new Map([...original].map(([key, item]) => [key, copy(item, String(key))]));
    if (original instanceof Set) return new Set([...original].map((item) => copy(item, label)));
    const isList = Array.isArray(original);
    if (!isList && Object.prototype.toString.call(original) !== "[object Object]") return clone(original);
    const fields = isList ? [] : {};
    copies.set(original, fields);
    for (const [key, item] of Object.entries(original))
      Reflect.set(fields, key, copy(item, isList ? `${label}[${key}]` : key));
    return fields;
  }

  function copy(original: unknown, label: string): unknown {
    if (typeof original !== "object" || original === null) return original;
    if (!copies.has(original)) copies.set(original, copyOnce(original, label));
    return copies.get(original);
  }

  return copy(value, "handle");
}
