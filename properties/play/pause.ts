/*
 * Two threads in one. A call is paused just before one of its atomic operations, and another side's whole call is made
 * there. That call runs on a clock of our own, so a wait for the paused one ends at once, and the same way every time.
 */

/** How the call that was made during the pause ended. */
export type Interruption = "returned" | "waits for ever" | "spins" | "never made";

const OPERATIONS = [
  "load",
  "store",
  "add",
  "sub",
  "and",
  "or",
  "xor",
  "exchange",
  "compareExchange",
  "notify",
] as const;
const LONGEST_WAIT_MS = 600_000;

/** Puts back what is replaced at the moment. */
let restorers: (() => void)[] = [];

function replace<Owner extends object>(owner: Owner, name: keyof Owner & string, value: unknown): void {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true, writable: true });
  restorers.push(() => (before ? Object.defineProperty(owner, name, before) : delete owner[name]));
}

/** Undoes every replacement. A call that is stopped from outside runs no `finally`, so its stopper calls this too. */
export function restoreGlobals(): void {
  for (const restore of restorers.reverse()) restore();
  restorers = [];
}

function beforeEachOperation(hook: () => void): void {
  for (const name of OPERATIONS) {
    const operation = Atomics[name] as (...given: unknown[]) => unknown;
    replace(Atomics, name, (...given: unknown[]) => {
      hook();
      return operation(...given);
    });
  }
}

/** Makes a call while the other side stands still, and stops it if it would never end. */
function runAlone(call: () => void, mostOperations: number): Interruption {
  const started = { date: Date.now(), performance: performance.now() };
  let outcome: Interruption = "returned";
  let elapsed = 0;
  let operations = 0;
  const stopIfStuck = (): void => {
    if (elapsed > LONGEST_WAIT_MS) outcome = "waits for ever";
    else if (++operations > mostOperations) outcome = "spins";
    // Thrown at every step from here on, since the ring may catch it.
    if (outcome !== "returned") throw new Error("ringkit stopped this call");
  };
  beforeEachOperation(stopIfStuck);
  replace(Date, "now", () => started.date + Math.floor(++elapsed));
  replace(performance, "now", () => started.performance + ++elapsed);
  replace(Atomics, "wait", (words: Int32Array, index: number, value: number, timeout = Infinity) => {
    if (Atomics.load(words, index) !== value) return "not-equal";
    elapsed += Number.isNaN(timeout) ? Infinity : Math.max(0, timeout);
    stopIfStuck();
    return "timed-out";
  });
  try {
    call();
  } catch (error) {
    if (outcome === "returned") throw error;
  } finally {
    restoreGlobals();
  }
  return outcome;
}

/** Makes the call `paused`, and `interrupting` just before its atomic operation number `pauseAt`, counted from 0. */
export function interrupt(
  paused: () => void,
  pauseAt: number,
  interrupting: () => void,
  mostOperations: number,
): Interruption {
  let outcome: Interruption = "never made";
  let isStuck = false;
  let operations = 0;
  beforeEachOperation(() => {
    if (operations++ !== pauseAt) return;
    restoreGlobals();
    outcome = runAlone(interrupting, mostOperations);
    isStuck = outcome !== "returned";
    if (isStuck) throw new Error("ringkit stopped this call");
  });
  try {
    paused();
  } catch (error) {
    // The paused call cannot go on past one that never ends.
    if (!isStuck) throw error;
  } finally {
    restoreGlobals();
  }
  return outcome;
}
