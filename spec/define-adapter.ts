import type { Adapter } from "./adapter.js";

/** Gives an adapter its types. It does nothing else: an adapter need not import ringkit. */
export function defineAdapter<Handle>(adapter: Adapter<Handle>): Adapter<Handle> {
  return adapter;
}
