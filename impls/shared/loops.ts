import type { NumericArray } from "../../spec/elements.js";
import type { NumericElement } from "./elements.js";

/** Copies `count` elements, one by one, between two arrays of one type. */
export type Loop = (to: NumericArray, at: number, from: NumericArray, start: number, count: number) => void;

/** Keeps an index below 2^31 − 8, so that the compiler need not check the sums in the unrolled loop for overflow. */
const INDEX_MASK = 2 ** 30 - 1;

const unrolled: Loop = (to, at, from, start, count) => {
  let done = 0;
  for (; done < count - 7; done += 8) {
    const target = (at + done) & INDEX_MASK;
    const source = (start + done) & INDEX_MASK;
    to[target] = from[source];
    to[target + 1] = from[source + 1];
    to[target + 2] = from[source + 2];
    to[target + 3] = from[source + 3];
    to[target + 4] = from[source + 4];
    to[target + 5] = from[source + 5];
    to[target + 6] = from[source + 6];
    to[target + 7] = from[source + 7];
  }
  for (; done < count; done++) to[at + done] = from[start + done];
};

/*
 * One loop for each element type, on purpose. V8 compiles a function for the array types that it has seen there, and one
 * that has seen five is many times slower and boxes what it copies. Closures share that record, and CSP forbids `eval`.
 */
// biome-ignore format: a table
const unused: Loop[] = [
  unrolled,
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
];

const loops: Partial<Record<NumericElement, Loop>> = {};

/** A loop that sees no other element type. The first type that a thread uses gets the unrolled one. */
export function loopFor(element: NumericElement): Loop {
  return (loops[element] ??= unused.shift() as Loop);
}
