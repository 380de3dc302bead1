// Every usual way to make a ring from a module's exports, and to get at its two sides.
import { attachingArguments, creatingArguments, invocation, USUAL_CAPACITY } from "./arguments.js";
import { type AnyFunction, isClass, type RingModule } from "./module.js";
import { memberOf, membersOf } from "./names.js";
import { type Construction, mentions, present } from "./plan.js";
import { hasGuessedStorage } from "./storage-size.js";
import type { TrialRunner } from "./trial.js";

const RING_LIKE = [
  /ring(?<!string)|circ|cbuf|cycl|spsc|mp[sm]c/i,
  /queue|fifo|deque|denque/i,
  /buffer|chan|pipe|delay/i,
];
const UNORDERED = /priority|heap|stack|sorted|error|iterator|base$|abstract/i;
const MAKER_LIKE = /^(create|make|new|alloc|init|build|withCapacity|(get)?Storage|bounded)|(create|init|new|alloc)$/i;
const STORAGE_LIKE = /^alloc|storage|^(create|make|new|init)(shared)?(state|memory|buffer)/i;
const ATTACH_LIKE = /^(attach|from|open|connect|wrap|view|deserial|revive|restore)/i;
const SIDE_LIKE = [/producer|writer|sender|^tx$/i, /consumer|reader|receiver|^rx$/i];
const BYTES_LIKE = /bytes|byteLength|(storage|buffer|required)Size|sizeFor/i;
const HANDLE_LIKE = /^(get|to)?(shared|sab|buf|storage|handle|memory|state|descriptor|transfer|serial|export)\w*$/i;
const HEADER_BYTES = [8, 12, 16, 4, 20, 32, 64, 68, 128, 132, 256];
/** The first guess. It suits a ring that is also told its capacity, which may round that up or keep a slot spare. */
const AMPLE_BYTES = "1024 + 32 * capacity";
const [STATE, DATA] = ["state: new SharedArrayBuffer(64)", "data: new SharedArrayBuffer(4 * capacity)"];
/** In parentheses, so that an arrow function can give them. */
const TWO_BUFFERS = [`({ ${STATE}, ${DATA} })`, `({ ${DATA}, ${STATE} })`];
const MOST_MAKERS = 8;
const SIZE = { capacity: USUAL_CAPACITY, channels: 2, consumers: 1 };

type Sides = readonly [producer: string, consumer: string];

const lastName = (path: string): string => path.slice(path.lastIndexOf(".") + 1);
const plain = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

/**
 * The functions that may make a ring, likeliest first. A collection of many structures is narrowed by name; a small
 * module is tried whole.
 *
 * @param title The name of the file or the package.
 */
export function makersOf(module: RingModule, title: string): string[] {
  const paths = [...module.functions.keys()];
  const isExported = (path: string): boolean => !path.includes(".") || /^[A-Z]/.test(lastName(path));
  const isSmall = paths.filter(isExported).length <= 3;
  const rank = (path: string): number => {
    const name = lastName(path);
    const likeness = RING_LIKE.findIndex((like) => like.test(name));
    if (path === module.main) return 0;
    if (UNORDERED.test(path)) return isSmall && isExported(path) ? 8 : Infinity;
    if (MAKER_LIKE.test(name))
      return isExported(path) || isSmall || RING_LIKE.some((like) => like.test(path)) ? 5 : Infinity;
    if (!isExported(path) && module.functions.has(path.slice(0, path.indexOf(".")))) return Infinity;
    if (likeness < 0) return isSmall ? 7 : Infinity;
    if (!isClass(module.functions.get(path) as AnyFunction)) return 6;
    return plain(title).endsWith(plain(name)) ? 1 : 2 + likeness;
  };
  return paths
    .filter((path) => rank(path) < Infinity)
    .sort((a, b) => rank(a) - rank(b) || a.length - b.length)
    .slice(0, MOST_MAKERS);
}

function holdsSharedMemory(value: unknown, depth = 3): boolean {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof SharedArrayBuffer;
  if (value instanceof SharedArrayBuffer) return true;
  const isObject = typeof value === "object" && value !== null;
  return depth > 0 && isObject && Object.values(value).some((part) => holdsSharedMemory(part, depth - 1));
}

/** Pairs each way to get a producer with the consumer that is got in the same way. */
function sidePairs(names: readonly string[], express: (name: string) => string[]): Sides[] {
  const [producers, consumers] = SIDE_LIKE.map((like) => names.filter((name) => like.test(lastName(name))));
  return producers.flatMap((producer) =>
    consumers.flatMap((consumer) => {
      const ways = express(consumer);
      // Only a consumer of a broadcast needs its number.
      return express(producer).map((code, way): Sides => [code.replace(", index)", ")"), ways[way] ?? ways[0]]);
    }),
  );
}

/** The sides of an object that is, or has, both. */
function sidesOf(object: string, value: unknown): Sides[] {
  if (Array.isArray(value) && value.length === 2)
    return [
      [`${object}[0]`, `${object}[1]`],
      [`${object}[1]`, `${object}[0]`],
    ];
  const member = (key: string): string[] => [
    `${object}.${key}${typeof memberOf(value, key) === "function" ? "()" : ""}`,
  ];
  return [[object, object], ...sidePairs(membersOf(value), member)];
}

/** Expressions for what may cross threads: what a maker returns, a member of that, or a buffer of the user's. */
async function sharedHandles(runner: TrialRunner, creations: readonly string[]): Promise<[string, unknown][]> {
  const { module } = runner;
  const parts = await runner.collect(creations, (code) => {
    const made = module.evaluate(code, SIZE);
    const members = membersOf(made).filter((key) => HANDLE_LIKE.test(key));
    return [...members.map((key) => `${code}.${key}${typeof memberOf(made, key) === "function" ? "()" : ""}`), code];
  });
  const sizes = [
    ...[...module.functions.keys()]
      .filter((path) => BYTES_LIKE.test(lastName(path)))
      .flatMap((path) =>
        ["capacity", "capacity, Float32Array", "capacity, channels"].map((list) => `${path}(${list})`),
      ),
    AMPLE_BYTES,
    ...["4 * capacity", "capacity", "8 * capacity"].flatMap((data) =>
      HEADER_BYTES.map((bytes) => `${bytes} + ${data}`),
    ),
  ];
  const crossing = (code: string): [string, unknown][] => {
    const handle = module.evaluate(code, SIZE);
    return holdsSharedMemory(structuredClone(handle)) ? [[code, handle]] : [];
  };
  const own = await runner.collect(parts, crossing);
  const buffers = [...sizes.map((bytes) => `new SharedArrayBuffer(${bytes})`), ...TWO_BUFFERS];
  return own.length > 0 ? own : runner.collect(buffers, crossing);
}

function attachments(module: RingModule, makers: readonly string[], handle: unknown): Sides[] {
  const paths = [...module.functions.keys()];
  const attach = (path: string): string[] =>
    attachingArguments(module, path, handle).map((list) => invocation(module, path, list));
  // An instance may in turn hand out its sides.
  const sidesOfInstance = (path: string): Sides[] => {
    const { prototype } = module.functions.get(path) as AnyFunction;
    return attach(path).flatMap((code) => sidesOf(code, prototype ?? {}));
  };
  const owner = paths.find((path) => module.functions.get(path) === Object(handle).constructor);
  // A clone has an instance's fields, and has lost its class.
  const revived = owner ? `Object.assign(Object.create(${owner}.prototype), handle)` : "handle";
  const attachers = [...paths.filter((path) => ATTACH_LIKE.test(lastName(path))), ...makers];
  return [...sidePairs(paths, attach), ...[...new Set(attachers)].flatMap(sidesOfInstance), [revived, revived]];
}

/** Those that cross threads. One function may make the storage and another attach to it, so all are tried together. */
export async function sharedConstructions(runner: TrialRunner, makers: readonly string[]): Promise<Construction[]> {
  const { module } = runner;
  if (!module.has(/SharedArrayBuffer|Atomics/)) return [];
  const creations = makers.flatMap((path) =>
    creatingArguments(module, path).map((list) => invocation(module, path, list)),
  );
  const byForm = new Map<string, Sides[]>();
  return (await sharedHandles(runner, creations)).flatMap(([create, handle]) => {
    const form = `${Object(handle).constructor?.name} ${ArrayBuffer.isView(handle) ? "" : Object.keys(handle as object)}`;
    if (!byForm.has(form)) byForm.set(form, attachments(module, makers, handle));
    return (byForm.get(form) as Sides[]).map(([producer, consumer]) => ({
      create,
      producer,
      consumer,
      isShared: true,
    }));
  });
}

/** What is guessed in a way to make a ring. */
export function guessIn(module: RingModule, { create, producer, consumer }: Construction): string | undefined {
  const code = [create, producer, consumer].join("\n");
  const used = [...module.functions].flatMap(([path, value]) => (mentions(code, path) ? value : []));
  const isOtherRing = ([path, value]: [string, AnyFunction]): boolean =>
    isClass(value) &&
    !UNORDERED.test(path) &&
    RING_LIKE.some((like) => like.test(lastName(path))) &&
    !used.includes(value);
  const [other] = [...module.functions].find(isOtherRing) ?? [];
  const guesses = present([
    hasGuessedStorage(create) &&
      "a guess: the module does not say how large its storage must be. Too little makes a right ring fail",
    producer.startsWith("Object.assign(") &&
      "a clone of the instance is meant to cross threads, and get its class back there",
    other && `this is the export to check. Others, such as ${lastName(other)}, need adapters of their own`,
  ]);
  return guesses.join("; ") || undefined;
}

/** Arguments for a maker that wants storage which another function makes. */
function storageArguments(module: RingModule, maker: string): string[] {
  const others = [...module.functions.keys()].filter((path) => path !== maker && STORAGE_LIKE.test(lastName(path)));
  const storages = others.flatMap((path) =>
    ["capacity", "capacity, Float32Array"].map((list) => invocation(module, path, list)),
  );
  const lists = others.length > 0 ? attachingArguments(module, maker, new ArrayBuffer(256)) : [];
  return storages.flatMap((storage) => lists.map((list) => list.replace(/\bhandle\b(?!:)/, () => storage)));
}

/** Those of one maker that stay in one thread. */
export function localConstructions(runner: TrialRunner, maker: string): Promise<Construction[]> {
  const { module } = runner;
  const wrappers = sidePairs([...module.functions.keys()], (path) => [invocation(module, path, "handle")]);
  return runner.collect([...creatingArguments(module, maker), ...storageArguments(module, maker)], (list) => {
    const create = invocation(module, maker, list);
    const made = module.evaluate(create, SIZE);
    if (Object(made) !== made || made instanceof Promise) return [];
    return [...sidesOf("handle", made), ...wrappers].map(([producer, consumer]) => ({
      create,
      producer,
      consumer,
      isShared: false,
    }));
  });
}
