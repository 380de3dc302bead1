import { types } from "node:util";
import type { OpenRing } from "../../../spec/subject.js";
import type { Insider } from "./insider.js";

/** The way from an open ring to a value. A hidden step is one that plain code cannot take, or cannot write through. */
export interface Path {
  readonly parent?: Path;
  readonly key: string | symbol;
  readonly isHidden: boolean;
  /** The whole path as text, which is the same in every ring of one size. */
  readonly name: string;
}

/** Everything that a ring holds at one moment, by the name of its path. */
export interface Snapshot {
  readonly numbers: Map<string, { readonly path: Path; readonly value: number | bigint }>;
  readonly memories: Map<string, { readonly path: Path; readonly bytes: Uint8Array }>;
  /** Of its arrays. */
  readonly lengths: Set<number>;
  /** Part of it could not be seen. */
  isPartial: boolean;
}

const MOST_OBJECTS = 500_000;

/** Code that mentions one of these may keep state where no walk leads. */
const OUT_OF_SIGHT =
  /\bWebAssembly\s*\.\s*(Instance|instantiate|Global)|\.node["'`]|\bglobalThis\.\w+\s*(\+\+|\+?=[^=])/;

/** The bundle's own scope, and that of its parameters, end the chain of every function in it. */
const MODULE_SCOPES = 2;

type Parts = Map<string, unknown>;

function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

function step(parent: Path | undefined, key: string | symbol, isHidden: boolean): Path {
  const text = String(key);
  const name = !parent ? text : /^\d+$/.test(text) ? `${parent.name}[${text}]` : `${parent.name}.${text}`;
  return { parent, key, isHidden, name };
}

/** Each side gets a clone of the handle, and so an object of its own for the same shared memory. */
function areOneMemory(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length || one[0] !== other[0]) return false;
  one[0] ^= 1;
  const isSame = one[0] === other[0];
  one[0] ^= 1;
  return isSame;
}

/** Walks all that can be reached from the handle and the sides of the rings of one adapter. It calls no getter. */
export class Surveyor {
  /** Functions with no scope of their own, and the prototypes of objects with no private fields. */
  readonly #bare = new WeakSet<object>([Object.prototype, Array.prototype]);
  readonly #isOwnCode = new WeakMap<object, boolean>();

  /** @param code The adapter's bundle: only the functions in it are looked into. */
  constructor(
    private readonly insider: Insider,
    private readonly code: string,
  ) {}

  snapshot(ring: OpenRing): Snapshot {
    const snapshot: Snapshot = {
      numbers: new Map(),
      memories: new Map(),
      lengths: new Set(),
      isPartial: OUT_OF_SIGHT.test(this.code),
    };
    const seen = new Map<object, Path>();
    const memories: Uint8Array[] = [];
    const weakMaps = new Map<WeakMap<object, unknown>, Path>();
    const meet = (value: unknown, parent: Path | undefined, key: string | symbol, isHidden: boolean): void => {
      if (typeof value === "number" || typeof value === "bigint") {
        const path = step(parent, key, isHidden);
        snapshot.numbers.set(path.name, { path, value });
      } else if (isObject(value) && !seen.has(value) && value !== globalThis && value !== process) {
        if (seen.size >= MOST_OBJECTS || types.isGeneratorObject(value)) snapshot.isPartial = true;
        else seen.set(value, step(parent, key, isHidden));
      }
    };
    for (const [key, root] of rootsOf(ring)) meet(root, undefined, key, true);

    let wantsModule = true;
    for (const [object, path] of seen) {
      if (types.isAnyArrayBuffer(object)) {
        const bytes = new Uint8Array(object);
        if (memories.some((other) => areOneMemory(bytes, other))) continue;
        memories.push(bytes);
        snapshot.memories.set(path.name, { path, bytes: bytes.slice() });
      }
      if (types.isTypedArray(object) || Array.isArray(object)) snapshot.lengths.add(object.length);
      if (types.isWeakMap(object)) weakMaps.set(object, path);
      for (const [key, { value, writable }] of fieldsOf(object)) {
        meet(value, path, key, !writable || (key === "length" && Array.isArray(object)));
      }
      for (const [key, value] of this.#hiddenParts(object, wantsModule)) {
        if (key.startsWith("[[module")) wantsModule = false;
        meet(value, path, key, true);
      }
      // Compilers turn private fields into WeakMaps, which answer only to those who hold the key.
      if (types.isWeakMap(object)) for (const [key, { name }] of seen) meet(object.get(key), path, `(${name})`, true);
      for (const [map, mapPath] of weakMaps) meet(map.get(object), mapPath, `(${path.name})`, true);
    }
    return snapshot;
  }

  /** Gives a function that follows paths in one ring, to `undefined` where it has no such thing. */
  follower(ring: OpenRing): (path: Path | undefined) => unknown {
    const known = new Map<Path | undefined, unknown>();
    const hidden = new Map<unknown, Parts>([[ring, rootsOf(ring)]]);
    const follow = (path: Path | undefined): unknown => {
      if (!path) return ring;
      if (known.has(path)) return known.get(path);
      const holder = follow(path.parent);
      if (!isObject(holder)) return undefined;
      if (path.isHidden && !hidden.has(holder)) hidden.set(holder, this.#hiddenParts(holder, true));
      const found =
        hidden.get(holder)?.get(path.key as string) ?? Object.getOwnPropertyDescriptor(holder, path.key)?.value;
      known.set(path, found);
      return found;
    };
    return follow;
  }

  #hiddenParts(object: object, wantsModule: boolean): Parts {
    if (types.isProxy(object)) return new Map(this.insider.look(object).fields);
    if (ArrayBuffer.isView(object) || object instanceof WebAssembly.Memory) return new Map([["buffer", object.buffer]]);
    if (types.isMap(object) || types.isSet(object)) {
      return new Map([...object.values()].map((value, index) => [`[[entry ${index}]]`, value]));
    }
    if (typeof object === "function") return this.#closedOver(object, wantsModule);
    const prototype: object | null = Object.getPrototypeOf(object);
    if (!prototype) return new Map();
    const parts: Parts = new Map(this.#bare.has(prototype) ? [] : this.insider.look(object).fields);
    // A class's prototype inherits from that of its base, but has none of the private fields of the base's objects.
    if (parts.size === 0 && !Object.hasOwn(object, "constructor")) this.#bare.add(prototype);
    return parts.set("[[prototype]]", prototype);
  }

  #closedOver(subject: object, wantsModule: boolean): Parts {
    if (!this.#isOwn(subject) || (this.#bare.has(subject) && !wantsModule)) return new Map();
    const { fields, scopes } = this.insider.look(subject);
    const parts: Parts = new Map(fields);
    const own = scopes.length - MODULE_SCOPES;
    scopes.slice(0, wantsModule ? own + 1 : Math.max(0, own)).forEach(({ object }, depth) => {
      const scope = depth === own ? "module" : `closure${depth > 0 ? ` ${depth}` : ""}`;
      for (const [name, value] of Object.entries(object)) parts.set(`[[${scope}]].${name}`, value);
    });
    if (own <= 0 && fields.size === 0) this.#bare.add(subject);
    return parts;
  }

  /** Whether a function is the adapter's, or is bound and may stand for one that is. */
  #isOwn(subject: object): boolean {
    if (!this.#isOwnCode.has(subject)) {
      const name: unknown = Object.getOwnPropertyDescriptor(subject, "name")?.value;
      const isBound = typeof name === "string" && name.startsWith("bound ");
      this.#isOwnCode.set(subject, isBound || this.code.includes(Function.prototype.toString.call(subject)));
    }
    return this.#isOwnCode.get(subject) as boolean;
  }
}

function rootsOf({ handle, producers, consumers }: OpenRing): Parts {
  const sides = consumers.map((consumer, index) => [`consumer${index > 0 ? index + 1 : ""}`, consumer] as const);
  return new Map([["handle", handle], ["producer", producers[0]], ...sides]);
}

/** An object's own properties. An accessor gives its function, which may close over the state. */
function* fieldsOf(object: object): Iterable<[string | symbol, PropertyDescriptor]> {
  if (types.isProxy(object) || types.isTypedArray(object)) return;
  for (const key of Reflect.ownKeys(object)) {
    const field = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    yield [key, field.get ? { value: field.get } : field];
  }
}
