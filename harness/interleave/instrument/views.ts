import type { BufferLength } from "./growth.js";
import { observerOfAccess, running, type WatchedView } from "./observer.js";

const WATCHED = Symbol("watched view");

type Elements = ArrayBufferView & Record<PropertyKey, unknown>;

/** What stands behind a value, if it is a view of watched memory. */
export function watchedView(value: unknown): WatchedView | undefined {
  return typeof value === "object" && value !== null ? (value as { [WATCHED]?: WatchedView })[WATCHED] : undefined;
}

/** The real view for a watched one, and anything else as it is. */
export function unwrap(value: unknown): unknown {
  const view = watchedView(value);
  return view?.present?.() ?? view?.real ?? value;
}

/** The number that a property key spells, if a typed array would take it as an index, in range or not. */
function indexOf(key: string | symbol): number | undefined {
  if (typeof key !== "string") return undefined;
  const first = key.charCodeAt(0);
  const isNumeric = (first >= 48 && first <= 57) || first === 45 || key === "NaN" || key === "Infinity";
  return isNumeric ? Number(key) : undefined;
}

/** The traps of one view's proxy. */
class ViewTraps implements ProxyHandler<Elements> {
  constructor(private readonly view: WatchedView) {}

  get(real: Elements, key: string | symbol, receiver: unknown): unknown {
    const index = indexOf(key);
    if (index !== undefined) {
      this.#reach(index);
      this.#report("read", index);
      return real[index];
    }
    if (key === WATCHED) return this.view;
    if (key === "buffer") return this.view.buffer;
    if (key === "length" || key === "byteLength") return ((this.view.present?.() as Elements | undefined) ?? real)[key];
    return key === "byteOffset" || key === Symbol.toStringTag ? real[key] : Reflect.get(real, key, receiver);
  }

  set(real: Elements, key: string | symbol, value: unknown, receiver: unknown): boolean {
    const index = indexOf(key);
    if (index === undefined) return Reflect.set(real, key, value, receiver);
    this.#reach(index);
    real[index] = value;
    this.#report("write", index);
    return true;
  }

  getOwnPropertyDescriptor(real: Elements, key: string | symbol): PropertyDescriptor | undefined {
    const index = indexOf(key);
    if (index !== undefined && index in real) this.#report("read", index);
    return Reflect.getOwnPropertyDescriptor(real, key);
  }

  defineProperty(real: Elements, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    const isDefined = Reflect.defineProperty(real, key, descriptor);
    const index = indexOf(key);
    if (index !== undefined && isDefined) this.#report("write", index);
    return isDefined;
  }

  /** Comes before the access, since another thread may run while this one looks at the length. */
  #reach(index: number): void {
    if (index >= this.view.length) this.view.present?.(index + 1);
  }

  #report(mode: "read" | "write", index: number): void {
    const { view } = this;
    if (Number.isInteger(index) && index >= 0 && index < view.length)
      observerOfAccess()?.plain(mode, view, index, index + 1);
    else observerOfAccess()?.outside(mode, view, index);
  }
}

function following(view: WatchedView, length: BufferLength): WatchedView {
  const { real, width } = view;
  const View = Reflect.get(globalThis, Reflect.get(real, Symbol.toStringTag)) as Uint8ArrayConstructor;
  const lengthIn = (bytes: number): number => Math.max(0, Math.floor((bytes - real.byteOffset) / width));
  return {
    ...view,
    get length() {
      return lengthIn(length.known);
    },
    present: (needed = Infinity) =>
      new View(real.buffer, real.byteOffset, lengthIn(length.load(real.byteOffset + needed * width))),
  };
}

/** A proxy for a real view of `region`, which tells the running observer of each access. */
export function watchView<V extends ArrayBufferView>(
  real: V,
  buffer: object,
  region: { readonly address: number },
  label?: string,
  follows?: BufferLength,
): V {
  const width = (real as { BYTES_PER_ELEMENT?: number }).BYTES_PER_ELEMENT ?? 1;
  const fixed = {
    real,
    buffer,
    address: region.address + real.byteOffset,
    width,
    length: real.byteLength / width,
    label,
  };
  const view = follows ? following(fixed, follows) : fixed;
  running.observer?.viewMade(view);
  return new Proxy(real as unknown as Elements, new ViewTraps(view)) as unknown as V;
}

/** Watches a real view that was cut from a watched one. */
export function watchPart<V extends ArrayBufferView>(real: V, whole: WatchedView): V {
  return watchView(real, whole.buffer, { address: whole.address - whole.real.byteOffset });
}
