import timers from "node:timers";
import timerPromises from "node:timers/promises";
import { type Observer, running } from "./observer.js";
import type { BuiltIn, Patches } from "./patch.js";

/** What the clocks show when a thread begins. Any fixed values would do; zero could pass for "not set". */
const UPTIME_AT_START = 1000;
const DATE_AT_START = Date.UTC(2030, 0, 1);
const LONGEST_DELAY_MS = 2 ** 31 - 1;

class Timer {
  cancel: () => void = () => {};

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }
}

/** While a ring's code runs, `virtual` answers in place of the original. */
export function whileObserved(
  virtual: (observer: Observer, ...args: Parameters<BuiltIn>) => unknown,
): (original: BuiltIn) => BuiltIn {
  return (original) =>
    function (this: unknown, ...args: unknown[]): unknown {
      return running.observer ? virtual(running.observer, ...args) : original.apply(this, args);
    };
}

/** A timer keeps its delay in 32 bits, and fires at once for one that does not fit, Infinity included. */
function delayOf(given: unknown): number {
  const delay = Number(given);
  return delay >= 1 && delay <= LONGEST_DELAY_MS ? delay : 1;
}

function startTimer(observer: Observer, delay: unknown, fire: () => void, repeats = false): Timer {
  const timer = new Timer();
  const arm = (on: Observer): void => {
    timer.cancel = on.setTimer(delayOf(delay), () => {
      if (repeats) arm(running.observer as Observer);
      fire();
    });
  };
  arm(observer);
  return timer;
}

function instrumentTimers(patches: Patches): void {
  const starts: Record<string, Parameters<typeof whileObserved>[0]> = {
    Timeout: (observer, fire, delay, ...args) => startTimer(observer, delay, () => fire(...args)),
    Interval: (observer, fire, delay, ...args) => startTimer(observer, delay, () => fire(...args), true),
    Immediate: (observer, fire, ...args) => startTimer(observer, 0, () => fire(...args)),
  };
  for (const owner of [globalThis, timers]) {
    for (const [kind, start] of Object.entries(starts)) {
      patches.wrap(owner, `set${kind}`, whileObserved(start));
      patches.wrap(
        owner,
        `clear${kind}`,
        (clear) => (timer) => (timer instanceof Timer ? timer.cancel() : clear(timer)),
      );
    }
  }
  const after = (observer: Observer, delay: unknown, value: unknown): Promise<unknown> =>
    new Promise((resolve) => startTimer(observer, delay, () => resolve(value)));
  patches.wrap(timerPromises, "setTimeout", whileObserved(after));
  patches.wrap(
    timerPromises,
    "setImmediate",
    whileObserved((observer, value) => after(observer, 0, value)),
  );
}

function instrumentClocks(patches: Patches): void {
  const uptime = (observer: Observer): number => UPTIME_AT_START + observer.now();
  const date = (observer: Observer): number => DATE_AT_START + Math.floor(observer.now());
  const nanoseconds = (observer: Observer): number => Math.round(uptime(observer) * 1e6);
  const hrtime = (observer: Observer, [seconds, rest] = [0, 0]): number[] => {
    const elapsed = nanoseconds(observer) - seconds * 1e9 - rest;
    return [Math.floor(elapsed / 1e9), elapsed % 1e9];
  };
  patches.wrap(performance, "now", whileObserved(uptime));
  patches.wrap(
    process,
    "uptime",
    whileObserved((observer) => uptime(observer) / 1000),
  );
  patches.wrap(
    process.hrtime,
    "bigint",
    whileObserved((observer) => BigInt(nanoseconds(observer))),
  );
  patches.wrap(process, "hrtime", whileObserved(hrtime));
  patches.wrap(Date, "now", whileObserved(date));
  patches.wrapClass(globalThis, "Date", (args, make) =>
    make(args.length === 0 && running.observer ? [date(running.observer)] : args),
  );
}

/** Gives a ring's code virtual clocks and timers. */
export function instrumentTime(patches: Patches): void {
  instrumentClocks(patches);
  instrumentTimers(patches);
}
