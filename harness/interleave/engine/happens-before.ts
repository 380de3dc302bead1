import { type Access, conflict, isAtomic } from "./access.js";
import type { Step } from "./step.js";

/** A vector clock: for each thread, how many of its accesses are known to have happened before. */
type Clock = readonly number[];

/** One access of a run. */
export interface Occurrence {
  readonly step: Step;
  readonly access: Access;
}

/** Two conflicting accesses, not both atomic, of which neither happens before the other. */
export interface Race {
  readonly earlier: Occurrence;
  readonly later: Occurrence;
}

/** A thread's accesses, newest first. */
interface Trail extends Occurrence {
  readonly count: number;
  readonly older: Trail | undefined;
}

/** The atomic stores of all threads, newest first, each with what its thread knew. */
interface Release {
  readonly access: Access;
  readonly clock: Clock;
  readonly older: Release | undefined;
}

/** In ECMAScript an atomic load synchronises with the store that it reads from, if that is of just the same bytes. */
function releaseReadBy({ start, end }: Access, newest: Release | undefined): Release | undefined {
  let release = newest;
  while (release && (release.access.start !== start || release.access.end !== end)) release = release.older;
  return release;
}

function raceWith(trail: Trail | undefined, known: number, access: Access): Occurrence | undefined {
  for (let other = trail; other && other.count > known; other = other.older) {
    if (conflict(access, other.access) && !(isAtomic(access) && isAtomic(other.access))) return other;
  }
  return undefined;
}

/** The happens-before order of a run so far, under ECMAScript's memory model. It never changes: `after` makes another. */
export class HappensBefore {
  private constructor(
    private readonly clocks: readonly Clock[],
    private readonly trails: readonly (Trail | undefined)[],
    private readonly releases: Release | undefined,
    /** The first data race of the run. */
    readonly race: Race | undefined,
  ) {}

  /** Threads that have done nothing that is not ordered before all that follows. */
  static start(threads: number): HappensBefore {
    const clock = new Array<number>(threads).fill(0);
    return new HappensBefore(
      new Array<Clock>(threads).fill(clock),
      new Array(threads).fill(undefined),
      undefined,
      undefined,
    );
  }

  after(step: Step): HappensBefore {
    const { thread } = step;
    const clocks = this.clocks.slice();
    const trails = this.trails.slice();
    let { releases, race } = this;
    for (const access of step.accesses) {
      const acquired = (access.mode === "load" || access.mode === "update") && releaseReadBy(access, releases);
      if (acquired) clocks[thread] = clocks[thread].map((count, other) => Math.max(count, acquired.clock[other]));
      for (let other = 0; other < trails.length && !race; other++) {
        const earlier = other !== thread && raceWith(trails[other], clocks[thread][other], access);
        if (earlier) race = { earlier, later: { step, access } };
      }
      const count = (trails[thread]?.count ?? 0) + 1;
      trails[thread] = { step, access, count, older: trails[thread] };
      if (access.mode === "store" || access.mode === "update") {
        const clock = clocks[thread].slice();
        clock[thread] = count;
        releases = { access, clock, older: releases };
      }
    }
    return new HappensBefore(clocks, trails, releases, race);
  }
}
