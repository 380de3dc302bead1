import { neverOptimise } from "./compiler.js";
import type { SampledObject } from "./sampler.js";

type Caller = (side: object, first?: unknown, second?: unknown, third?: unknown) => void;

/** One call with its arguments, all made beforehand. */
export interface PreparedCall {
  readonly name: string;
  readonly caller: Caller;
  readonly side: object;
  readonly first: unknown;
  readonly second: unknown;
  readonly third: unknown;
}

const PREFIX = "ringkit$";
const callers = new Map<string, Caller>();

/**
 * Each kind of call is made by a function of its own name that is never optimised. So the ring's code is not inlined
 * into ours, and what it allocates has that name on its stack.
 */
function callerOf(name: string): Caller {
  if (!callers.has(name)) {
    const caller = new Function(`return function ${PREFIX}${name}(side, first, second, third) {
      if (first === undefined) side.${name}();
      else if (second === undefined) side.${name}(first);
      else if (third === undefined) side.${name}(first, second);
      else side.${name}(first, second, third);
    }`)() as Caller;
    neverOptimise(caller);
    callers.set(name, caller);
  }
  return callers.get(name) as Caller;
}

/** @param name One of the contract's calls. */
export function step(side: object, name: string, first?: unknown, second?: unknown, third?: unknown): PreparedCall {
  return { name, caller: callerOf(name), side, first, second, third };
}

/** Makes calls, and allocates nothing itself. */
export class Driver {
  /** The call in progress, or the last one. */
  current: PreparedCall | undefined;

  run(steps: readonly PreparedCall[]): void {
    for (let index = 0; index < steps.length; index++) {
      const current = steps[index];
      this.current = current;
      current.caller(current.side, current.first, current.second, current.third);
    }
  }
}

/** The call inside which something was allocated. Undefined if it was the harness that did. */
export function callBehind({ functions }: SampledObject): string | undefined {
  const index = functions.findIndex((name) => name.startsWith(PREFIX));
  return index >= 0 && index < functions.length - 1 ? functions[index].slice(PREFIX.length) : undefined;
}
