// What each judge has said of each mutant.
import { openLog } from "../log.mjs";
import { judgesOf } from "./judges.mjs";

export class Verdicts {
  #entries = new Map();
  #log;

  /** @param isKept Which of the entries of earlier runs still hold. */
  constructor(isKept) {
    this.#log = openLog("mutants", isKept);
    for (const entry of this.#log.kept) this.#entries.set(`${entry.hash} ${entry.judge}`, entry);
  }

  add({ hash }, judge, verdict) {
    const entry = { hash, judge, ...verdict };
    this.#entries.set(`${hash} ${judge}`, entry);
    this.#log.append(entry);
  }

  get({ hash }, judge) {
    return this.#entries.get(`${hash} ${judge}`);
  }

  /** The entry of the first judge that killed it, if one has. */
  killOf(mutant) {
    return judgesOf(mutant)
      .map((judge) => this.get(mutant, judge))
      .find((entry) => entry?.status === "killed");
  }

  /** Nothing once it is killed, or has outlived them all. */
  nextJudgeOf(mutant) {
    return this.killOf(mutant) ? undefined : judgesOf(mutant).find((judge) => !this.get(mutant, judge));
  }
}
