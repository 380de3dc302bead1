import type { WhenFull } from "../../spec/adapter.js";
import { showValue } from "../../spec/phrases.js";
import type { Overfilled } from "./capacity.js";
import { block, catching, type Entry } from "./draft.js";
import { resultOf, THREW } from "./lab.js";
import { arrayOf, onFresh, putEach, type Queue, same, sequence, takeEach, USUAL_CAPACITY } from "./moves.js";

/** `push`, from what the ring's call gives while there is room and once there is none. */
export function learnPush(
  queue: Queue,
  { holds, overwrites }: Overfilled,
  size: string | undefined,
): Entry | undefined {
  const call = queue.put.verb("value");
  const results = onFresh(queue, USUAL_CAPACITY, (ring) => putEach(queue, ring, sequence(queue, holds + 1))) ?? [];
  const [taken, whenFull] = [results.slice(0, -1), results.at(-1)];
  const push = (code: string, guess?: string): Entry => ({ name: "push", code, guess });
  if (taken.every((result) => result === true) && whenFull === overwrites) return push(`(value) => ${call}`);
  if (overwrites) return push(block("value", [`${call};`, "return true;"]));
  if (whenFull === THREW)
    return push(catching("value", [`${call};`, "return true;"], "false"), "it throws only when the ring is full");
  if (!taken.includes(whenFull) && Object(whenFull) !== whenFull) {
    return push(
      `(value) => !Object.is(${call}, ${showValue(whenFull)})`,
      `it gives ${showValue(whenFull)} only when the ring is full`,
    );
  }
  if (size === undefined) return undefined;
  return push(
    block("value", [`const before = ${size};`, `${call};`, `return ${size} > before;`]),
    "a full ring drops the value silently",
  );
}

/** `write` and `whenFull`, from a write of three where there is room for two. */
export function learnWrite(
  queue: Queue,
  { holds, overwrites }: Overfilled,
  size: string | undefined,
): { entry: Entry; whenFull: WhenFull } | undefined {
  const call = queue.put.verb("source");
  const seen = onFresh(queue, USUAL_CAPACITY, (ring) => {
    const values = sequence(queue, holds + 1);
    const [fitting, excess] = [values.slice(0, -3), values.slice(-3)].map((part) =>
      resultOf(() => ring.run("producer", call, { source: arrayOf(queue, part) })),
    );
    return { fitting, excess, tookPart: same(takeEach(queue, ring, holds), values.slice(0, -1)) };
  });
  if (!seen) return undefined;
  const whenFull = overwrites ? "overwrite" : seen.tookPart ? "partial" : "reject";
  const write = (code: string, guess?: string): { entry: Entry; whenFull: WhenFull } => ({
    entry: { name: "write", code, guess },
    whenFull,
  });
  const takingAll = [`${call};`, "return source.length;"];
  if (seen.fitting === holds - 2 && (!overwrites || seen.excess === 3) && seen.excess !== THREW)
    return write(`(source) => ${call}`);
  if (overwrites) return write(block("source", takingAll));
  if (seen.excess === THREW)
    return write(catching("source", takingAll, "0"), "it throws only when the source does not fit");
  if (seen.fitting === true && seen.excess === false && !seen.tookPart)
    return write(`(source) => (${call} ? source.length : 0)`);
  return size === undefined
    ? undefined
    : write(block("source", [`const before = ${size};`, `${call};`, `return ${size} - before;`]));
}
