/** The most frames that a ring holds, and the most elements: twice this still fits an index of 32 bits. */
export const MAX_CAPACITY = 2 ** 30;

/** The name of a value's class, such as `Float32Array`, whichever realm it comes from. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object(value) === value ? classOf(value) : String(value);
}

/** The sentence of every argument error: what was wrong, what was received and what to do. */
export function mustBe(call: string, name: string, expected: string | number, got: unknown, advice = ""): string {
  return `${call}: ${name} must be ${expected}, got ${show(got)}. ${advice}`.trim();
}

function notWhole(call: string, name: string, value: unknown, least: number, most: number): Error {
  const isNumber = typeof value === "number";
  const advice = isNumber && value % 1 > 0 ? "Round it up with Math.ceil." : "";
  const message = mustBe(call, name, `a whole number from ${least} to ${most}`, value, advice);
  return isNumber ? new RangeError(message) : new TypeError(message);
}

/** Returns `value` if it is a whole number from `least` to `most`, and throws otherwise. */
export function checkWhole(call: string, name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  throw notWhole(call, name, value, least, most);
}

/** Checks an upper bound on a number of frames, which may be Infinity, and cuts it down to `capacity`. */
export function checkLimit(call: string, name: string, value: unknown, capacity: number): number {
  return value === Infinity ? capacity : Math.min(checkWhole(call, name, value, 0, Infinity), capacity);
}

/** Checks `offset` and `count` against an array of `length` frames, and returns the count, by default all the rest. */
export function checkRange(call: string, length: number, offset: number, count: number | undefined): number {
  const rest = length - checkWhole(call, "offset", offset, 0, length);
  return count === undefined ? rest : checkWhole(call, "count", count, 0, rest);
}

/** Checks an option that is true or false. */
export function checkFlag(call: string, name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new TypeError(mustBe(call, name, "true or false", value));
}

/** Checks that a callback is one. */
export function checkCallback(call: string, value: unknown): void {
  if (typeof value !== "function") throw new TypeError(mustBe(call, "the callback", "a function", value));
}

/** Checks that the options are an object, and not a bare capacity. */
export function checkOptions(call: string, value: unknown): void {
  if (Object(value) !== value) throw new TypeError(mustBe(call, "the options", "like { capacity: 1024 }", value));
}

/** The least power of two that is at least `count`, for 1 to 2^30. */
export function nextPowerOfTwo(count: number): number {
  return 1 << (32 - Math.clz32(count - 1));
}
