import { type Observer, observerOfAccess, running, type WaitResult, type Word } from "./observer.js";
import type { BuiltIn, Patches } from "./patch.js";
import { unwrap, watchedView } from "./views.js";

const ON_ONE_WORD = ["load", "store", "add", "sub", "and", "or", "xor", "exchange", "compareExchange"];
const { load, notify } = Atomics as unknown as Record<string, BuiltIn>;

/** The word that a call names, if it is watched. Like the call itself, this throws for a wrong array or index. */
function wordOf(array: unknown, index: unknown, validate: BuiltIn): Word | undefined {
  const view = watchedView(array);
  if (!view) return undefined;
  validate(view.present?.(Number(index) + 1) ?? view.real, index, 0);
  return { view, index: Math.trunc(Number(index)) || 0 };
}

/** A time-out or a count: missing means without limit. */
function limit(given: unknown, ifNotANumber: number): number {
  if (given === undefined) return Infinity;
  // Unlike Number(), the sign refuses a BigInt, as the real calls do.
  const number = +(given as number);
  return Number.isNaN(number) ? ifNotANumber : Math.max(0, number);
}

/** The value that a wait expects, converted as the real one converts it: a BigInt and a number refuse each other. */
function expectedIn({ view }: Word, given: unknown): number | bigint {
  return view.width === 8 ? BigInt.asIntN(64, given as bigint) : +(given as number) | 0;
}

/** A wait on memory that no other thread has is a way to sleep. */
function sleepPrivately(observer: Observer, duration: number): WaitResult {
  observer.sleep(duration);
  return "timed-out";
}

function sleepPrivatelyAsync(observer: Observer, duration: number): WaitResult | Promise<WaitResult> {
  return duration === 0
    ? "timed-out"
    : new Promise((resolve) => observer.setTimer(duration, () => resolve("timed-out")));
}

function instrumentWaits(patches: Patches): void {
  patches.wrap(Atomics, "wait", (original) => (array, index, expected, timeout) => {
    const { observer } = running;
    if (!observer) return original(unwrap(array), index, expected, timeout);
    const word = wordOf(array, index, notify);
    if (word) return observer.wait(word, expectedIn(word, expected), limit(timeout, Infinity));
    if (original(array, index, expected, 0) === "not-equal") return "not-equal";
    return sleepPrivately(observer, limit(timeout, Infinity));
  });
  patches.wrap(Atomics, "waitAsync", (original) => (array, index, expected, timeout) => {
    const { observer } = running;
    if (!observer) return original(unwrap(array), index, expected, timeout);
    const word = wordOf(array, index, notify);
    if (!word && original(array, index, expected, 0).value === "not-equal") return { async: false, value: "not-equal" };
    const value = word
      ? observer.waitAsync(word, expectedIn(word, expected), limit(timeout, Infinity))
      : sleepPrivatelyAsync(observer, limit(timeout, Infinity));
    return { async: typeof value !== "string", value };
  });
}

/** Hands each `Atomics` call on watched memory to the running observer. */
export function instrumentAtomics(patches: Patches): void {
  for (const name of ON_ONE_WORD) {
    patches.wrap(Atomics, name, (original) => (array, index, ...operands) => {
      const word = wordOf(array, index, load);
      const perform = (): unknown => original(word?.view.real ?? array, index, operands[0], operands[1]);
      const observer = word && observerOfAccess();
      return observer ? observer.atomic(name, word, operands, perform) : perform();
    });
  }
  patches.wrap(Atomics, "notify", (original) => (array, index, count) => {
    const word = wordOf(array, index, notify);
    const observer = word && observerOfAccess();
    if (observer) return observer.notify(word, Math.trunc(limit(count, 0)));
    return original(unwrap(array), index, count);
  });
  instrumentWaits(patches);
}
