/** `1,234,567`, whatever the locale. */
export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 frame`, `48,000 frames`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** A value as it would be written in JavaScript, cut short where it is long. */
export function showValue(value: unknown, most = 8): string {
  if (Object.is(value, -0)) return "-0";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise";
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value)) return "an object";
  const items = value as ArrayLike<unknown>;
  const shown = Array.from({ length: Math.min(items.length, most) }, (_, index) => showValue(items[index], most / 2));
  return `[${[...shown, ...(items.length > shown.length ? [`… ${grouped(items.length)} in all`] : [])].join(", ")}]`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly (string | number)[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}
