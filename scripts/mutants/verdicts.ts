// What each judge has said of each mutant.
import { type MeasurementLog, openLog } from "../log.js";
import type { MutantVerdict } from "./job.js";
import { judgesOf } from "./judges.js";
import type { FileText, Mutant } from "./list.js";

export interface LoggedVerdict extends MutantVerdict {
  readonly hash: string;
  readonly judge: string;
}

export class Verdicts {
  readonly #entries = new Map<string, LoggedVerdict>();
  readonly #log: MeasurementLog<LoggedVerdict>;

  /** @param isKept Which of the entries of earlier runs still hold. */
  constructor(isKept: (entry: LoggedVerdict) => boolean) {
    this.#log = openLog("mutants", isKept);
    for (const entry of this.#log.entries) this.#entries.set(`${entry.hash} ${entry.judge}`, entry);
  }

  add({ hash }: FileText, judge: string, verdict: MutantVerdict): void {
    const entry = { hash, judge, ...verdict };
    this.#entries.set(`${hash} ${judge}`, entry);
    this.#log.append(entry);
  }

  get({ hash }: FileText, judge: string): LoggedVerdict | undefined {
    return this.#entries.get(`${hash} ${judge}`);
  }

  /** The entry of the first judge that killed it, if one has. */
  killOf(mutant: Mutant): LoggedVerdict | undefined {
    return judgesOf(mutant)
      .map((judge) => this.get(mutant, judge))
      .find((entry) => entry?.status === "killed");
  }

  /** Nothing once it is killed, or has outlived them all. */
  nextJudgeOf(mutant: Mutant): string | undefined {
    return this.killOf(mutant) ? undefined : judgesOf(mutant).find((judge) => !this.get(mutant, judge));
  }
}
