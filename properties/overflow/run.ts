import { describeThrown } from "../../spec/errors.js";
import type { QueuePicture, TracedCall } from "../../spec/results.js";
import { guarded, TIMED_OUT } from "../../core/guard.js";
import { type Call, type Flow, Mismatch } from "./flow/flow.js";
import type { FlowSource } from "./flow/source.js";

/** Where a run starts. */
export interface Start {
  /** The counters are moved to where this many frames would have taken them. At 0 they are not touched. */
  readonly moved: bigint;
  /** Then this many frames really pass. */
  readonly streamed: number;
  /** Then all but this many are taken out. */
  readonly queued: number;
}

/** Some calls on a ring that has come a long way. */
export interface Run extends Start {
  readonly calls: readonly Call[];
}

/** How a call went wrong. */
export interface Slip {
  /** The calls up to it. It is the last. */
  readonly calls: readonly TracedCall[];
  readonly queue: QueuePicture;
  /** How many frames had gone in before it, those that were skipped by a move included. */
  readonly position: bigint;
  /** What the ring threw, if it did. */
  readonly thrown?: unknown;
  readonly isHang: boolean;
}

/** How a run went. */
export interface Outcome {
  readonly run: Run;
  /** What went wrong in its calls. */
  readonly slip?: Slip;
  /** It went wrong on the way to its start. */
  readonly isLost: boolean;
  /** The start that each call, in turn, would have. */
  readonly starts: readonly Start[];
}

/** Opens a ring whose counters are where `frames` frames would have taken them, or nearly: it says how many are left. */
export type Mover = (frames: bigint) => { readonly flow: Flow; readonly left: number };

/** Stands in for an exception where a call had to be stopped. */
const HANG = new Error("the call did not return");

const FIRST_LIMIT_MS = 400;
/** Under the time after which a silent stage is stopped. */
export const LONGEST_LIMIT_MS = 6400;

/** The budget is spent. */
export class OutOfTime extends Error {}

/** Runs some of a ring's code, and gives what it threw, or `HANG`, in a list of at most one. */
export function troubleIn(work: () => void, limitMs: number): unknown[] {
  try {
    return guarded(work, limitMs) === TIMED_OUT ? [HANG] : [];
  } catch (thrown) {
    return [thrown];
  }
}

export function slipOf(flow: Flow, thrown: unknown, skipped: bigint): Slip {
  const call = flow.describe();
  const isRings = thrown !== HANG && !(thrown instanceof Mismatch);
  const last: TracedCall =
    thrown instanceof Mismatch
      ? { call, actual: thrown.actual, expected: thrown.expected }
      : isRings
        ? { call, actual: `threw ${describeThrown(thrown)}`, expected: "no exception" }
        : { call, actual: "never returned", expected: "a result" };
  return {
    calls: [...(flow.trace ?? []), last],
    queue: flow.picture(),
    position: skipped + BigInt(flow.written),
    thrown: isRings ? thrown : undefined,
    isHang: thrown === HANG,
  };
}

/** Makes runs on new rings of one size. */
export class Player {
  /** @param onRun Called before each run. It may throw `OutOfTime`. */
  constructor(
    readonly source: FlowSource,
    private readonly onRun: () => void,
    private readonly move?: Mover,
  ) {}

  play(run: Run): Outcome {
    return this.record(run, (flow) => run.calls.forEach((call) => flow.make(call)));
  }

  /** Takes a ring to a start, and lets `act` make the calls. It must make the same ones if it is called again. */
  record(start: Start, act: (flow: Flow) => void): Outcome {
    let stopped: Outcome | undefined;
    for (let limit = FIRST_LIMIT_MS; limit <= LONGEST_LIMIT_MS; limit *= 2) {
      this.onRun();
      const { outcome, hasEnded } = this.#once(start, act, limit);
      // A slow ring or a busy machine gets further when given longer. A hang stops at the same place again.
      if (hasEnded || (outcome.slip && outcome.slip.position === stopped?.slip?.position)) return outcome;
      if (!outcome.slip && limit * 4 > LONGEST_LIMIT_MS) return outcome;
      stopped = outcome;
    }
    throw new OutOfTime();
  }

  #once(
    { moved, streamed, queued }: Start,
    act: (flow: Flow) => void,
    limitMs: number,
  ): { outcome: Outcome; hasEnded: boolean } {
    const calls: Call[] = [];
    const starts: Start[] = [];
    let started: { flow: Flow; skipped: bigint } | undefined;
    const trouble = troubleIn(() => {
      const { flow, left } =
        moved > 0n && this.move ? this.move(moved) : { flow: this.source.open(), left: Number(moved) };
      flow.advance(left + streamed);
      flow.drainTo(queued);
      const before = flow.written - streamed;
      started = { flow, skipped: moved - BigInt(before) };
      flow.trace = [];
      flow.onCall = (call) => {
        calls.push(call);
        starts.push({ moved, streamed: flow.written - before, queued: flow.size });
      };
      act(flow);
    }, limitMs);
    const isLost = !started;
    const slip = started && trouble.length > 0 ? slipOf(started.flow, trouble[0], started.skipped) : undefined;
    return {
      outcome: { run: { moved, streamed, queued, calls }, slip, isLost, starts },
      hasEnded: trouble[0] !== HANG,
    };
  }
}
