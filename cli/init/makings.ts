import type { Lab, Making } from "./lab.js";
import { membersOf } from "./names.js";

const RING_LIKE = /ring|circ|cbuf|cycl|queue|fifo|spsc|deque|denque|buffer|channel/i;
const MAKER_LIKE = /^(create|make|new|alloc|init|build|withCapacity|(get)?Storage|of$)/i;
const ATTACH_LIKE = /^(attach|from|open|connect|wrap|view)/i;
const PRODUCER_LIKE = /producer|writer|sender|^tx$/i;
const CONSUMER_LIKE = /consumer|reader|receiver|^rx$/i;
const BYTES_LIKE = /bytes|byteLength|(storage|buffer)Size|sizeFor/i;
const MOST_CLASSES = 6;

/** The usual ways to pass a capacity. */
const SIZED = [
  "capacity",
  "capacity, Float32Array",
  "{ capacity }",
  ...["size", "length", "maxSize", "maxLength", "limit", "max"].map((key) => `{ ${key}: capacity }`),
  // TypeScript would take a literal for an array of nothing.
  "new Array(), { capacity }",
  "new Array(), capacity",
  "Array, capacity",
  "Float32Array, capacity",
  "new Float32Array(capacity)",
];
const HEADER_BYTES = [8, 12, 16, 4, 20, 32, 64, 68, 128, 132, 256];

function isFunction(lab: Lab, path: string): boolean {
  return typeof lab.attempt(() => lab.evaluate(path)) === "function";
}

/** The exported functions, and their static methods, as expressions. */
function functionsOf(lab: Lab): string[] {
  const paths = Object.entries(lab.bindings).flatMap(([name, value]) => [
    name,
    ...membersOf(value)
      .filter((key) => /^[a-z]\w*$/i.test(key) && key !== "default")
      .map((key) => `${name}.${key}`),
  ]);
  return paths.filter((path) => isFunction(lab, path));
}

const lastName = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

function calls(paths: readonly string[], argumentLists: readonly string[]): string[] {
  return paths.flatMap((path) =>
    argumentLists.map((list) => `${/^[A-Z]/.test(lastName(path)) ? "new " : ""}${path}(${list})`),
  );
}

function holdsSharedMemory(value: unknown, depth = 2): boolean {
  if (ArrayBuffer.isView(value)) return holdsSharedMemory(value.buffer);
  if (value instanceof SharedArrayBuffer) return true;
  return (
    depth > 0 &&
    typeof value === "object" &&
    value !== null &&
    Object.values(value).some((part) => holdsSharedMemory(part, depth - 1))
  );
}

/** Expressions for a handle that crosses threads: what a maker returns, a member of it, or a buffer of the user's. */
function sharedHandles(lab: Lab, creations: readonly string[], functions: readonly string[]): string[] {
  const made = (code: string): unknown => lab.attempt(() => lab.evaluate(code, { capacity: 8 }));
  const parts = creations.flatMap((code) => {
    const value = made(code);
    const members = membersOf(value).filter((key) =>
      /^(get)?(shared|sab|buf|storage|handle|memory|state|descriptor)\w*$/i.test(key),
    );
    const isData =
      value instanceof SharedArrayBuffer || ArrayBuffer.isView(value) || Object(value).constructor === Object;
    return [...(isData ? [code] : []), ...members.flatMap((key) => [`${code}.${key}`, `${code}.${key}()`])];
  });
  const sizes = [
    ...calls(
      functions.filter((path) => BYTES_LIKE.test(lastName(path))),
      ["capacity"],
    ),
    ...HEADER_BYTES.map((bytes) => `${bytes} + 4 * capacity`),
  ];
  return [...parts, ...sizes.map((bytes) => `new SharedArrayBuffer(${bytes})`)].filter((code) => {
    const handle = made(code);
    return holdsSharedMemory(handle) && lab.attempt(() => structuredClone(handle)) !== undefined;
  });
}

/** Pairs each way to get a producer with the consumer that is got in the same way. */
function sidePairs(names: readonly string[], express: (name: string) => string[]): [string, string][] {
  const [producers, consumers] = [PRODUCER_LIKE, CONSUMER_LIKE].map((like) =>
    names.filter((name) => like.test(lastName(name))),
  );
  return producers.flatMap((producer) =>
    consumers.flatMap((consumer) =>
      express(producer).map((code, index): [string, string] => [code, express(consumer)[index]]),
    ),
  );
}

/** Every usual way to make a ring from these exports: those that cross threads first. */
export function* makings(lab: Lab): Generator<Making> {
  const functions = functionsOf(lab);
  const named = (like: RegExp): string[] => functions.filter((path) => like.test(lastName(path)));
  const exported = functions.filter((path) => !path.includes("."));
  // A collection of many structures is narrowed by name; a small module is tried whole.
  const classes = [
    ...new Set([...named(/ring|circ/i), ...named(RING_LIKE), ...(exported.length <= 3 ? exported : [])]),
  ].slice(0, MOST_CLASSES);
  const makers = named(MAKER_LIKE).filter(
    (path) => !path.includes(".") || classes.includes(path.slice(0, path.lastIndexOf("."))) || exported.length === 0,
  );
  const creations = calls([...new Set([...classes, ...makers])], SIZED);

  const fromHandle = (path: string): string[] => calls([path], ["handle", "handle, Float32Array"]);
  const attachments = [
    ...[...classes, ...named(ATTACH_LIKE)].flatMap(fromHandle).map((code) => [code, code]),
    ...sidePairs(functions, fromHandle),
    ["handle", "handle"],
  ];
  for (const create of sharedHandles(lab, creations, functions)) {
    for (const [producer, consumer] of attachments) yield { create, producer, consumer, isShared: true };
  }
  for (const create of creations) {
    const made = lab.attempt(() => lab.evaluate(create, { capacity: 8 }));
    if (typeof made !== "object" || made === null) continue;
    const halves = Array.isArray(made)
      ? [["handle[0]", "handle[1]"]]
      : sidePairs(membersOf(made), (key) => [`handle.${key}`, `handle.${key}()`]);
    for (const [producer, consumer] of [["handle", "handle"], ...halves])
      yield { create, producer, consumer, isShared: false };
  }
}
