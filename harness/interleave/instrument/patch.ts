// oxlint-disable-next-line typescript/no-explicit-any -- built-ins are wrapped whatever their signatures
export type BuiltIn = (this: any, ...args: any[]) => any;

/** Replaces built-ins, and remembers how to put them back. */
export class Patches {
  readonly #originals: [object, PropertyKey, PropertyDescriptor | undefined][] = [];

  define(owner: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
    const original = Object.getOwnPropertyDescriptor(owner, key);
    this.#originals.push([owner, key, original]);
    Object.defineProperty(owner, key, { configurable: true, enumerable: original?.enumerable, ...descriptor });
  }

  set(owner: object, key: PropertyKey, value: unknown): void {
    this.define(owner, key, { value, writable: true });
  }

  /** Replaces a function, if this runtime has it. The replacement inherits the original's own properties. */
  wrap(owner: object, key: PropertyKey, replace: (original: BuiltIn) => BuiltIn): void {
    const original: unknown = Reflect.get(owner, key);
    if (typeof original !== "function") return;
    this.set(owner, key, Object.setPrototypeOf(replace(original as BuiltIn), original));
  }

  /** Takes over `new` for a class, whether it is reached by its name, as `instance.constructor` or by a subclass. */
  wrapClass(
    owner: object,
    name: string,
    construct: (args: unknown[], make: (args: unknown[]) => object) => object,
  ): void {
    const original = Reflect.get(owner, name) as BuiltIn | undefined;
    if (!original) return;
    const replacement: BuiltIn = new Proxy(original, {
      construct: (_, args, target) =>
        construct(args, (given) => Reflect.construct(original, given, target === replacement ? original : target)),
    });
    this.set(owner, name, replacement);
    this.set(original.prototype, "constructor", replacement);
  }

  restore(): void {
    for (const [owner, key, original] of this.#originals.splice(0).reverse()) {
      if (original) Object.defineProperty(owner, key, original);
      else Reflect.deleteProperty(owner, key);
    }
  }
}
