import type { WorkletRun } from "../../core/replay/worklet.js";
import { distinct } from "../../core/sizes.js";
import type { ClauseId } from "../../spec/clauses.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import { duration } from "./explain.js";
import type { PageEnding } from "./page/in-page.js";
import { roleOf } from "./page/job.js";

type Finished = WorkletRun & Omit<Extract<PageEnding, { kind: "done" }>, "kind">;

function sum(runs: readonly Finished[], amount: (run: Finished) => number): number {
  return runs.reduce((total, run) => total + amount(run), 0);
}

function listed(values: readonly number[]): string {
  return distinct(values).join(", ");
}

/** Which of the planned runs came through whole, and what that shows about each clause. */
export class WorkletResults {
  readonly #finished: Finished[] = [];

  constructor(private readonly planned: readonly WorkletRun[]) {}

  add(run: Finished): void {
    this.#finished.push(run);
  }

  get summary(): string {
    const samples = sum(this.#finished, (run) => run.frames * run.channels);
    return `${counted(samples, "sample")} verified in ${this.#finished.length} of ${counted(this.planned.length, "run")}`;
  }

  /** The finding for a clause that no run broke. `cutShort` says why some runs were not made. */
  findingFor(clause: ClauseId, cutShort: string): Finding {
    const bearsOnIt = ({ direction }: WorkletRun): boolean =>
      clause === `worklet.${direction}` || !["worklet.playback", "worklet.capture"].includes(clause);
    const [planned, finished] = [this.planned.filter(bearsOnIt), this.#finished.filter(bearsOnIt)];
    const rolesIn = (runs: readonly WorkletRun[]): string[] => [...new Set(runs.map((run) => roleOf(run, "worklet")))];
    if (clause === "worklet.loads" && rolesIn(finished).length === rolesIn(planned).length) {
      return {
        clause,
        status: "pass",
        message: `Loaded, and attached as the ${rolesIn(finished).join(" and as the ")}.`,
      };
    }
    if (finished.length < planned.length) {
      const message = `${cutShort} ${finished.length} of ${counted(planned.length, "run")} had finished.`;
      return { clause, status: "incomplete", message };
    }
    return { clause, status: "pass", ...this.#evidence(finished) };
  }

  #evidence(runs: readonly Finished[]): Pick<Finding, "message" | "figures"> {
    const paced = runs.filter((run) => run.pace === "real time");
    const gap = runs[0].direction === "playback" ? "underrun" : "overrun";
    const samples = sum(runs, (run) => run.frames * run.channels);
    const longest = runs.reduce((one, other) => (other.frames > one.frames ? other : one));
    const [quanta, gaps] = [sum(paced, (run) => run.quanta), sum(paced, (run) => run.shortQuanta)];
    const sizes = `capacity ${listed(runs.map((run) => run.capacity))}; channels ${listed(runs.map((run) => run.channels))}`;
    const pacing = paced.length > 0 ? ` In real time, ${counted(gaps, gap)} in ${grouped(quanta)} quanta.` : "";
    return {
      message:
        `${counted(samples, "sample")} bit for bit (${sizes}). The longest run was ${duration(longest.frames)} ` +
        `of ${counted(longest.channels, "channel")}.${pacing}`,
      figures: { samples, longestFrames: longest.frames, realTimeQuanta: quanta, [`${gap}s`]: gaps },
    };
  }
}
