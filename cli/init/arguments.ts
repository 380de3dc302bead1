// The argument lists that makers of rings are tried with, as source text.
import { guarded } from "../../core/guard.js";
import { type AnyFunction, isClass, type RingModule } from "./module.js";

export const USUAL_CAPACITY = 16;
/** What the code of a ring with channels has in it. */
export const CHANNELS = /channel|chans?\b|\bn(um)?ch\b|stereo|\bleft\b|\bplan(es|ar)\b/i;

/** What an option means, by its name. The first that matches counts. */
const OPTIONS: readonly [RegExp, string][] = [
  [/^(num(berOf)?|n)?channels?(Count)?$/i, "channels"],
  [/^(num|max)?(consumers|readers)$|^(consumer|reader)Count$/i, "consumers"],
  [/^(array|element|data|storage)?(type|ctor|constructor|class)$|^typedArray/i, "Float32Array"],
  [/^(shared)?(array)?(buf|buffer|sab|storage|memory|handle)$/i, "handle"],
  [
    /capacity|^cap$|^(max|buffer|ring|queue|initial)?_?(size|len|length|frames|items|count|bytes|samples|elements)$/i,
    "capacity",
  ],
  [/^(limit|max|slots|frameCount|byteLength|highWaterMark|delay(Samples)?)$/i, "capacity"],
];

function meaningOf(option: string): string | undefined {
  return OPTIONS.find(([pattern]) => pattern.test(option))?.[1];
}

export function invocation(module: RingModule, path: string, list: string): string {
  return `${isClass(module.functions.get(path) as AnyFunction) ? "new " : ""}${path}(${list})`;
}

/** The options that a maker asks its argument for, as object literals: all of them, and then each size alone. */
function optionsOf(module: RingModule, path: string, before: string, handle?: unknown): string[] {
  const asked = new Map<string, string>();
  const values: Record<string, unknown> = { channels: 2, consumers: 1, Float32Array, handle, capacity: USUAL_CAPACITY };
  const answer = (_: object, key: string | symbol): unknown => {
    const meaning = meaningOf(String(key));
    if (meaning === undefined || values[meaning] === undefined) return undefined;
    asked.set(String(key), meaning);
    return values[meaning];
  };
  const options = new Proxy({}, { get: answer, has: (target, key) => answer(target, key) !== undefined });
  try {
    guarded(() => module.evaluate(invocation(module, path, `${before}options`), { ...values, options }), 1000);
  } catch {}
  const literal = (entries: [string, string][]): string =>
    `${before}{ ${entries.map(([key, meaning]) => (key === meaning ? key : `${key}: ${meaning}`)).join(", ")} }`;
  const sizes = [...asked].filter(([, meaning]) => meaning === "capacity");
  const others = [...asked].filter(([, meaning]) => meaning !== "capacity");
  const lists = [...sizes.flatMap((size) => [[size], [size, ...others]]), others, [...asked]];
  return lists.filter((entries) => entries.length > 0).map(literal);
}

/** TypeScript would take a literal for an array of nothing. */
export const NO_ITEMS = "new Array()";

/** Ways to make a ring or its storage, the plainest first. */
export function creatingArguments(module: RingModule, path: string): string[] {
  const channels = [
    "capacity, channels",
    "channels, capacity",
    "capacity, channels, Float32Array",
    "Float32Array, capacity, channels",
    // For a ring that is sized in samples. One that takes no channel count would pass for it.
    ...((module.functions.get(path) as AnyFunction).length > 1 ? ["capacity * channels, channels"] : []),
  ];
  const lists = [
    "capacity",
    "",
    "capacity, Float32Array",
    "Array, capacity",
    "Float32Array, capacity",
    ...(module.has(CHANNELS) ? channels : []),
    ...(module.has(/readers|consumers|broadcast/i) ? ["capacity, consumers"] : []),
    ...["", `${NO_ITEMS}, `, "capacity, "].flatMap((before) => optionsOf(module, path, before)),
    // A maker that copies its options asks for none of them.
    "{ capacity }",
    "{ size: capacity }",
    "{ maxSize: capacity }",
    `${NO_ITEMS}, capacity`,
    NO_ITEMS,
    ...["Float32Array", "Uint8Array", "Array"].map((type) => `new ${type}(capacity)`),
    "new ArrayBuffer(capacity)",
  ];
  return [...new Set(lists)];
}

/** Ways to attach to a handle like this one. */
export function attachingArguments(module: RingModule, path: string, handle: unknown): string[] {
  const isRecord = Object(handle).constructor === Object;
  const parts = isRecord ? Object.keys(handle as object).filter((key) => /^[a-z]\w*$/i.test(key)) : [];
  const lists = [
    "handle",
    "handle, Float32Array",
    "handle, capacity",
    "capacity, handle",
    "handle, capacity, Float32Array",
    ...(module.has(CHANNELS) ? ["handle, channels", "handle, capacity, channels", "handle, channels, capacity"] : []),
    ...(module.has(/readers|consumers|broadcast/i) ? ["handle, index"] : []),
    ...(parts.length > 0 && parts.length <= 4 ? [parts.map((key) => `handle.${key}`).join(", ")] : []),
    ...optionsOf(module, path, "", handle).filter((list) => list.includes("handle")),
  ];
  return [...new Set(lists)];
}
