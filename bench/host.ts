import { type ChildProcess, fork } from "node:child_process";
import { builtFile } from "../harness/built.js";
import type { RingSource } from "../spec/stage.js";
import {
  type BenchJob,
  type JobOutcome,
  type TurnSamples,
  type RingSurvey,
  type BenchTurn,
  USUAL_TIMING,
} from "./measure/job.js";
import { isTimed } from "./workloads.js";

const TICK_MS = 250;
const STOPPED = "the run was stopped";

/**
 * The process in which rings are measured, one job at a time. Nothing that a ring does there reaches this one. Unlike
 * a stage's sandbox it is kept from job to job, since starting one takes as long as a turn; a failure replaces it.
 */
export class Host {
  readonly #patienceMs: number;
  readonly #signal: AbortSignal | undefined;
  #child: ChildProcess | undefined;

  /** @param signal Ends the job in hand, and refuses any more. */
  constructor(signal?: AbortSignal, patienceMs = USUAL_TIMING.patienceMs) {
    signal?.addEventListener("abort", () => this.close());
    this.#signal = signal;
    this.#patienceMs = patienceMs;
  }

  survey(source: RingSource): Promise<JobOutcome<RingSurvey>> {
    return this.#run({ source }, 2 * this.#patienceMs);
  }

  takeTurn(turn: BenchTurn): Promise<JobOutcome<TurnSamples>> {
    const { warmUpMs, samples, sampleMs } = turn.timing;
    return this.#run(turn, (isTimed(turn.workload) ? 2 : 6) * this.#patienceMs + warmUpMs + 2 * samples * sampleMs);
  }

  /** Ends the process, and with it any job. */
  close(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  async #run<Result>(job: BenchJob, limitMs: number): Promise<JobOutcome<Result>> {
    if (this.#signal?.aborted) return { unsuited: STOPPED };
    this.#child ??= fork(builtFile("bench/host-main.js"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const child = this.#child;
    let timer: NodeJS.Timeout | undefined;
    const outcome = await new Promise<JobOutcome<Result>>((resolve) => {
      // Ticks, and not one long time-out, so that a machine that was asleep does not look like a hang.
      let ticksLeft = limitMs / TICK_MS;
      const hang = { failure: `a call did not return within ${Math.round(limitMs / 1000)} s` };
      timer = setInterval(() => --ticksLeft <= 0 && resolve(hang), TICK_MS);
      const ended = (how: unknown): void => resolve({ failure: `it ended the process (${how})` });
      child.removeAllListeners("exit").removeAllListeners("error");
      child.once("exit", (code, signal) => ended(signal ?? `exit code ${code}`)).on("error", ended);
      child.once("message", resolve).send(job);
    });
    clearInterval(timer);
    if ("failure" in outcome) this.close();
    return this.#signal?.aborted ? { unsuited: STOPPED } : outcome;
  }
}
