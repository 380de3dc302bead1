import type { WhenShort } from "../../spec/adapter.js";
import { showValue } from "../../spec/phrases.js";
import { block, catching, type Entry } from "./draft.js";
import { resultOf, THREW } from "./lab.js";
import { arrayOf, onFresh, putEach, type Queue, same, sequence, takeEach, USUAL_CAPACITY } from "./moves.js";

/** What a consumer's call gives on a ring that has been written to, filled and emptied. */
export function whenEmpty(queue: Queue, holds: number, call: string): unknown {
  return onFresh(queue, USUAL_CAPACITY, (ring) => {
    putEach(queue, ring, sequence(queue, holds));
    takeEach(queue, ring, holds);
    return resultOf(() => ring.run("consumer", call));
  });
}

/** Makes a call give `undefined` where the ring is empty, given what it does there. */
export function undefinedWhenEmpty(name: string, call: string, gives: unknown, size: string | undefined): Entry {
  if (gives === undefined) return { name, code: `() => ${call}` };
  const guess = `an empty ring is meant to ${gives === THREW ? "throw" : `give ${showValue(gives)}`} here`;
  if (size !== undefined) return { name, code: `() => (${size} > 0 ? ${call} : undefined)`, guess };
  if (gives === THREW) return { name, code: catching("", [`return ${call};`], "undefined"), guess };
  const lines = [`const value = ${call};`, `return Object.is(value, ${showValue(gives)}) ? undefined : value;`];
  return { name, code: block("", lines), guess: `${guess}, and so cannot carry it` };
}

export function learnPop(queue: Queue, holds: number, size: string | undefined): Entry {
  const call = queue.take.verb();
  const gives = whenEmpty(queue, holds, call);
  // An old element from an empty ring is a bug, not a convention: it is left for the check to show.
  return undefinedWhenEmpty("pop", call, sequence(queue, holds).includes(gives) ? undefined : gives, size);
}

function readCode(queue: Queue, whole: unknown, short: unknown, size: string | undefined): string | undefined {
  const { verb, form } = queue.take;
  const returning = (lines: string[]): string =>
    short === THREW ? catching("target", lines, "0") : block("target", lines);
  if (form === "count") {
    // Some rings pad what they return, so its length alone would claim too much.
    const isPadded = Object(short).length === 3 && size !== undefined;
    const count = isPadded ? `Math.min(target.length, ${size})` : "target.length";
    return returning([`const got = ${verb(count)} ?? [];`, "target.set(got);", "return got.length;"]);
  }
  const call = verb("target");
  if (short === THREW) return returning([`${call};`, "return target.length;"]);
  if (whole === 3) return `(target) => ${call}`;
  if (size !== undefined) return returning([`const before = ${size};`, `${call};`, `return before - ${size};`]);
  return whole === true && short === false ? `(target) => (${call} ? target.length : 0)` : undefined;
}

/** `read` and `whenShort`, from a read of three where there are three, and one where there are two. */
export function learnRead(queue: Queue, size: string | undefined): { entry: Entry; whenShort: WhenShort } | undefined {
  const marks = sequence(queue, 3, 50);
  const readThree = (code: string, queued: number): { result: unknown; target: unknown[] } | undefined =>
    onFresh(queue, USUAL_CAPACITY, (ring) => {
      const target = arrayOf(queue, marks);
      putEach(queue, ring, sequence(queue, queued));
      return { result: resultOf(() => ring.run("consumer", code, { target })), target: Array.from(target) };
    });
  const call = queue.take.verb(queue.take.form === "count" ? "3" : "target");
  const code = readCode(queue, readThree(call, 3)?.result, readThree(call, 2)?.result, size);
  const [whole, short] = [3, 2].map((queued) => readThree(`(${code})(target)`, queued));
  if (!code || !short || !same(whole?.target ?? [], sequence(queue, 3))) return undefined;
  const whenShort = short.result === 0 ? "reject" : Number(short.target[2]) === 0 ? "pad" : "partial";
  return { entry: { name: "read", code }, whenShort };
}
