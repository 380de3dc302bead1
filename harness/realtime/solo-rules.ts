import type { RacingScenario } from "../../core/racing-scenario.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { SoloRun } from "../interleave/frozen.js";
import { type CallOutcome, scripted } from "../interleave/ring/calls.js";

/** A call that is not fit for real time. */
export interface SoloViolation {
  readonly clause: ClauseId;
  readonly run: SoloRun;
  /** Completes "the call …". */
  readonly text: string;
  /** The action most to blame, if it is not the last. */
  readonly verb?: string;
}

/** A loop that gives up after more operations than this was waiting, and not just looking twice. */
const MOST_OPERATIONS_OF_A_RETRY = 100;

/** The threads, other than the one that ran, that are frozen inside a call. */
export function frozenInMidCall({ state, thread }: SoloRun): number[] {
  return state.latest.flatMap((last, other) => (other !== thread && last && !last.ending ? [other] : []));
}

function isTurnedAway({ outcome, call, state }: SoloRun): boolean {
  const ending = state.step?.ending;
  if (outcome === "threw") return true;
  return (
    ["put", "take", "look", "skip"].includes(call.call.effect) &&
    call.call.gives !== "nothing" &&
    ending?.kind === "returned" &&
    (ending.value as CallOutcome).count === 0
  );
}

/** What can be held against a run by itself. */
function ownViolations(run: SoloRun, isNative: boolean): SoloViolation[] {
  const { outcome, atomics, looped, operations, steps, call } = run;
  if (outcome === "blocked" || atomics.includes("wait")) {
    return [
      {
        clause: "realtime.no-lock",
        run,
        verb: "wait",
        text: isNative ? "sleeps on a lock" : "calls Atomics.wait, which blocks, and throws in an AudioWorklet",
      },
    ];
  }
  if (outcome === "spun")
    return [{ clause: "realtime.bounded", run, text: "goes round a loop until another thread moves" }];
  const watchesClock = steps.some(({ pause }) => pause?.kind === "clock");
  if (looped && (watchesClock || operations > MOST_OPERATIONS_OF_A_RETRY)) {
    return [{ clause: "realtime.no-lock", run, text: "spins, waiting for another thread, until it gives up" }];
  }
  if (atomics.includes("notify") && !call.call.isLast) {
    return [
      {
        clause: "realtime.quiet-notify",
        run,
        verb: "notify",
        text: `${isNative ? "makes a system call to wake a thread" : "calls Atomics.notify"} although nobody waits`,
      },
    ];
  }
  return [];
}

/**
 * Judges all the solo runs of one scenario. A lock that is only tried shows in no single run: the call is turned away
 * while another thread is in mid-call, and yet succeeds both before that call and after it.
 */
export function violationsIn(scenario: RacingScenario, runs: readonly SoloRun[], isNative: boolean): SoloViolation[] {
  const isOneCallEach = scenario.threads.every((own) => own.length === 1);
  const racing = isOneCallEach ? runs.filter(({ thread, call }) => scripted(scenario.threads[thread][0]) === call) : [];
  const refused = racing.filter(isTurnedAway);
  const hasCause = new Set(refused.filter((run) => frozenInMidCall(run).length === 0).map(({ thread }) => thread));
  const lockedOut = refused
    .filter(({ thread }) => !hasCause.has(thread))
    .map(
      (run): SoloViolation => ({
        clause: "realtime.no-lock",
        run,
        text: "is turned away, though it succeeds before that call and after it: that is a lock",
      }),
    );
  // A lock's own `notify` is not worth a warning beside it.
  const isMinor = ({ clause }: SoloViolation): number => Number(clause === "realtime.quiet-notify");
  return [...runs.flatMap((run) => ownViolations(run, isNative)), ...lockedOut].sort(
    (one, other) => isMinor(one) - isMinor(other),
  );
}
