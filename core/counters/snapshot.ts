import type { OpenRing } from "../../spec/subject.js";
import type { Accessor, HiddenState, StateInspector } from "./inspector.js";

/** One step on the way from an open ring to a value. */
export interface StatePath {
  readonly parent?: StatePath;
  /** How its holder has it. Nothing can be put in the place of a `fixed` value. */
  readonly kind: "fixed" | "field" | "private" | "variable" | "entry" | "weak";
  readonly key: string | symbol;
  /** For a value in a WeakMap, the way to its key. */
  readonly keyPath?: StatePath;
  /** The whole path as text, which is the same in every ring of one size. */
  readonly name: string;
}

/** Everything that a ring holds at one moment, by the name of its path. */
export interface StateSnapshot {
  readonly numbers: Map<string, { readonly path: StatePath; readonly value: number | bigint }>;
  readonly memories: Map<
    string,
    { readonly path: StatePath; readonly buffer: ArrayBufferLike; readonly bytes: Uint8Array }
  >;
  /** Of its arrays. */
  readonly lengths: Set<number>;
  /** Part of it could not be seen. */
  isPartial: boolean;
}

/** Follows paths in one ring. */
export interface StateAccess {
  /** The object at the end of a path, if the ring has it. */
  objectAt(path: StatePath | undefined): unknown;
  accessorAt(path: StatePath): Accessor | undefined;
}

type Parts = Map<string | symbol, readonly [value: unknown, kind: StatePath["kind"]]>;

const MOST_OBJECTS = 500_000;
/** Code that mentions one of these may keep state where no walk leads. */
const OUT_OF_SIGHT =
  /\bWebAssembly\s*\.\s*(Instance|instantiate|Global)|\.node["'`]|\bglobalThis\.\w+\s*(\+\+|\+?=[^=])/;
/** The bundle's own scope, and that of its parameters, end the chain of every function in it. */
const MODULE_SCOPES = 2;
export const IN_MODULE = "[[module]].";

const isNumber = (value: unknown): value is number | bigint => typeof value === "number" || typeof value === "bigint";
const isObject = (value: unknown): value is object => Object(value) === value;
const variableOf = (key: string | symbol): string => String(key).replace(/^.*]]\./, "");

/** The prototype of a subclass is no instance. */
function isA<T extends object>(Type: abstract new (...given: never) => T, object: object): object is T {
  return object instanceof Type && !Object.hasOwn(object, "constructor");
}

function isBuffer(object: object): object is ArrayBufferLike {
  return isA(ArrayBuffer, object) || (typeof SharedArrayBuffer === "function" && isA(SharedArrayBuffer, object));
}

function step(
  parent: StatePath | undefined,
  key: string | symbol,
  kind: StatePath["kind"],
  keyPath?: StatePath,
): StatePath {
  const text = String(key);
  const name = !parent ? text : /^\d+$/.test(text) ? `${parent.name}[${text}]` : `${parent.name}.${text}`;
  return { parent, key, kind, keyPath, name };
}

/** Each side gets a clone of the handle, and so an object of its own for the same shared memory. */
function areOneMemory(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length || one[0] !== other[0]) return false;
  one[0] ^= 1;
  const isSame = one[0] === other[0];
  one[0] ^= 1;
  return isSame;
}

function rootsOf({ handle, producers, consumers }: Pick<OpenRing, "handle" | "producers" | "consumers">): Parts {
  const named = (role: string, sides: readonly object[]) =>
    sides.map((side, index) => [`${role}${index > 0 ? index + 1 : ""}`, [side, "fixed"]] as const);
  const parts: Parts = new Map([["handle", [handle, "fixed"]]]);
  return new Map([...parts, ...named("producer", producers), ...named("consumer", consumers)]);
}

/** Walks all that can be reached from the handle and the sides of the rings of one adapter. It calls no getter. */
export class StateReader {
  /** Functions that close over nothing but functions, the module's scope aside, and so need no second look. */
  readonly #unchanging = new WeakMap<object, HiddenState>();
  /** The prototypes of objects with no private fields. */
  readonly #bare = new WeakSet<object>([Object.prototype, Array.prototype]);
  readonly #isOwnCode = new WeakMap<object, boolean>();
  readonly #isPartial: boolean;

  /** @param code The adapter's bundle: only the functions in it are looked into, and only with an inspector. */
  constructor(
    private readonly code = "",
    private readonly inspector?: StateInspector,
  ) {
    this.#isPartial = OUT_OF_SIGHT.test(code);
  }

  snapshot(ring: Parameters<typeof rootsOf>[0]): StateSnapshot {
    const snapshot: StateSnapshot = {
      numbers: new Map(),
      memories: new Map(),
      lengths: new Set(),
      isPartial: this.#isPartial,
    };
    const seen = new Map<object, StatePath>();
    const memories: Uint8Array[] = [];
    const weakMaps = new Map<WeakMap<object, unknown>, StatePath>();
    const meet = (value: unknown, ...way: Parameters<typeof step>): void => {
      if (isNumber(value)) {
        const path = step(...way);
        snapshot.numbers.set(path.name, { path, value });
      } else if (isObject(value) && !seen.has(value) && value !== globalThis && value !== globalThis.process) {
        if (seen.size >= MOST_OBJECTS || this.inspector?.isOpaque(value)) snapshot.isPartial = true;
        else seen.set(value, step(...way));
      }
    };
    for (const [key, [root]] of rootsOf(ring)) meet(root, undefined, key, "fixed");

    let wantsModule = true;
    for (const [object, path] of seen) {
      const isProxy = this.inspector?.isProxy(object);
      if (!isProxy && isBuffer(object)) {
        const bytes = new Uint8Array(object);
        if (memories.some((other) => areOneMemory(bytes, other))) continue;
        memories.push(bytes);
        snapshot.memories.set(path.name, { path, buffer: object, bytes: bytes.slice() });
      }
      if (!isProxy && (ArrayBuffer.isView(object) || Array.isArray(object)) && "length" in object) {
        snapshot.lengths.add(object.length as number);
      }
      for (const [key, [value, kind]] of this.#partsOf(object, wantsModule)) {
        if (kind === "variable" && String(key).startsWith(IN_MODULE)) wantsModule = false;
        meet(value, path, key, kind);
      }
      // Compilers turn private fields into WeakMaps, which answer only to those who hold the key.
      if (!isProxy && isA(WeakMap, object)) {
        weakMaps.set(object, path);
        for (const [key, keyPath] of seen) meet(object.get(key), path, `(${keyPath.name})`, "weak", keyPath);
      }
      for (const [map, mapPath] of weakMaps) meet(map.get(object), mapPath, `(${path.name})`, "weak", path);
    }
    return snapshot;
  }

  access(ring: OpenRing): StateAccess {
    const parts = new Map<unknown, Parts>([[ring, rootsOf(ring)]]);
    const variables = new Map<object, ReturnType<StateInspector["variables"]>>();
    const partsOf = (holder: object): Parts =>
      parts.get(holder) ?? (parts.set(holder, this.#partsOf(holder, true)).get(holder) as Parts);
    const objectAt = (path: StatePath | undefined): unknown => {
      if (!path) return ring;
      const holder = objectAt(path.parent);
      if (!isObject(holder)) return undefined;
      if (path.kind === "weak") return (holder as WeakMap<object, unknown>).get(objectAt(path.keyPath) as object);
      const field = path.kind === "field" ? Object.getOwnPropertyDescriptor(holder, path.key) : undefined;
      return field ? field.value : partsOf(holder).get(path.key)?.[0];
    };
    const variablesOf = (holder: object): ReturnType<StateInspector["variables"]> | undefined => {
      const names = [...partsOf(holder)].filter(([, [value, kind]]) => kind === "variable" && isNumber(value));
      if (!variables.has(holder) && this.inspector) {
        variables.set(
          holder,
          this.inspector.variables(
            holder,
            names.map(([key]) => variableOf(key)),
          ),
        );
      }
      return variables.get(holder);
    };
    const accessorAt = ({ parent, kind, key, keyPath }: StatePath): Accessor | undefined => {
      const holder = objectAt(parent);
      if (!isObject(holder) || kind === "fixed") return undefined;
      if (kind === "variable") return variablesOf(holder)?.[variableOf(key)];
      if (kind === "private") return this.inspector?.privateField(holder, key as string);
      if (kind === "field")
        return { get: () => Reflect.get(holder, key), set: (value) => Reflect.set(holder, key, value) };
      const map = holder as Map<unknown, unknown>;
      const entry = kind === "weak" ? objectAt(keyPath) : [...map.keys()][Number(/\d+/.exec(key as string))];
      return { get: () => map.get(entry), set: (value) => map.set(entry, value) };
    };
    return { objectAt, accessorAt };
  }

  #partsOf(object: object, wantsModule: boolean): Parts {
    const parts: Parts = new Map();
    const addHidden = (fields: Iterable<[string, unknown]>): void => {
      for (const [key, value] of fields) parts.set(key, [value, key.startsWith("#") ? "private" : "fixed"]);
    };
    if (this.inspector?.isProxy(object)) return (addHidden(this.inspector.look(object).fields), parts);
    if (ArrayBuffer.isView(object) || isA(WebAssembly.Memory, object))
      return parts.set("buffer", [object.buffer, "fixed"]);
    if (typeof object === "function" && !this.#isOwn(object)) return parts;
    for (const key of Reflect.ownKeys(object)) {
      // An accessor gives its function, which may close over the state.
      const { value, get, writable } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      parts.set(key, [get ?? value, writable && !(key === "length" && Array.isArray(object)) ? "field" : "fixed"]);
    }
    if (isA(Map, object) || isA(Set, object)) {
      const kind = object instanceof Map ? "entry" : "fixed";
      [...object.values()].forEach((value, index) => parts.set(`[[entry ${index}]]`, [value, kind]));
    } else if (typeof object === "function") {
      if (!this.inspector) return parts;
      const hidden = (wantsModule ? undefined : this.#unchanging.get(object)) ?? this.inspector.look(object);
      const own = hidden.scopes.length - MODULE_SCOPES;
      addHidden(hidden.fields);
      hidden.scopes.slice(0, wantsModule ? own + 1 : Math.max(0, own)).forEach((scope, depth) => {
        const prefix = depth === own ? IN_MODULE : `[[closure${depth > 0 ? ` ${depth}` : ""}]].`;
        for (const [name, value] of Object.entries(scope)) parts.set(prefix + name, [value, "variable"]);
      });
      const values = [...hidden.fields.values(), ...hidden.scopes.slice(0, Math.max(0, own)).flatMap(Object.values)];
      if (values.every((value) => typeof value === "function")) this.#unchanging.set(object, hidden);
    } else if (this.inspector && Object.getPrototypeOf(object)) {
      const prototype: object = Object.getPrototypeOf(object);
      // A class's prototype inherits from that of its base, but has none of the private fields of the base's objects.
      const isPrototype = Object.hasOwn(object, "constructor");
      const fields = isPrototype || this.#bare.has(prototype) ? new Map() : this.inspector.look(object).fields;
      if (fields.size === 0 && !isPrototype) this.#bare.add(prototype);
      addHidden([...fields, ["[[prototype]]", prototype]]);
    }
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
