import { types } from "node:util";

/** The memory that a handle carries. */
export interface HandleMemory {
  readonly shared: SharedArrayBuffer[];
  /** It has a buffer of which each thread gets a copy. */
  hasUnshared: boolean;
  hasWebAssembly: boolean;
}

function partsOf(value: object): Iterable<unknown> {
  if (ArrayBuffer.isView(value) || value instanceof WebAssembly.Memory) return [value.buffer];
  return types.isMap(value) || types.isSet(value) ? value.values() : Object.values(value);
}

/** Looks through a handle that has been cloned, and so is plain data. */
export function memoryOf(handle: unknown): HandleMemory {
  const memory: HandleMemory = { shared: [], hasUnshared: false, hasWebAssembly: false };
  const reached = new Set([handle]);
  for (const value of reached) {
    if (types.isSharedArrayBuffer(value)) memory.shared.push(value);
    else if (types.isArrayBuffer(value)) memory.hasUnshared = true;
    else if (typeof value === "object" && value !== null) for (const part of partsOf(value)) reached.add(part);
    memory.hasWebAssembly ||= value instanceof WebAssembly.Memory;
  }
  return memory;
}
