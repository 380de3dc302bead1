// What an object offers to its users: the methods, getters and iterators that a check has to account for.

export interface PublicMember {
  readonly key: string | symbol;
  /** As a report shows it: `peek`, or `[Symbol.iterator]`. */
  readonly name: string;
  readonly isGetter: boolean;
  /** The source of the method or the getter. */
  readonly code: string;
}

const PRIVATE_NAME = /^_|_$/;
/** These say how an object is made or printed, and nothing of its contents. */
const NO_MEMBER: readonly (string | symbol)[] = [
  "constructor",
  Symbol.toStringTag,
  Symbol.for("nodejs.util.inspect.custom"),
];

const sourceOf = (value: unknown): string => Function.prototype.toString.call(value);

/** The prototype of `Object`, `Array` or another built-in, or of an event emitter: no part of the ring. */
function isGeneralPurpose(prototype: object): boolean {
  const has = (name: string): boolean => typeof Object.getOwnPropertyDescriptor(prototype, name)?.value === "function";
  if ((has("emit") && has("removeListener")) || (has("dispatchEvent") && has("removeEventListener"))) return true;
  return has("constructor") && sourceOf(prototype.constructor).endsWith("{ [native code] }");
}

/** A field that holds a type, such as `this.ArrayClass = Float32Array`. */
function isClass(code: string): boolean {
  return /^class\b|^function [A-Z]\w*\(\) \{ \[native code\] \}$/.test(code);
}

function memberFor(key: string | symbol, { value, get }: PropertyDescriptor): PublicMember[] {
  const isPrivate = typeof key === "string" && PRIVATE_NAME.test(key);
  if (isPrivate || NO_MEMBER.includes(key) || typeof (get ?? value) !== "function") return [];
  const code = sourceOf(get ?? value);
  const name = typeof key === "string" ? key : `[${key.description}]`;
  return isClass(code) ? [] : [{ key, name, isGetter: get !== undefined, code }];
}

/** An object's own and inherited members. No getter is run, and a nearer property hides a farther. */
export function publicMembers(object: object): PublicMember[] {
  const properties = new Map<string | symbol, PropertyDescriptor>();
  for (let owner = object; owner !== null; owner = Object.getPrototypeOf(owner)) {
    if (ArrayBuffer.isView(owner) || (owner !== object && isGeneralPurpose(owner))) continue;
    for (const key of Reflect.ownKeys(owner)) {
      if (!properties.has(key)) properties.set(key, Object.getOwnPropertyDescriptor(owner, key) ?? {});
    }
  }
  return [...properties].flatMap(([key, property]) => memberFor(key, property));
}
