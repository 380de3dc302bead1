// What each judge has said of each mutant. It is written down as it comes, so that a run can be taken up again.
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { judgesOf } from "./judges.mjs";

const LOG = ".measurements/mutants.jsonl";
const lineOf = (entry) => `${JSON.stringify(entry)}\n`;

export class Verdicts {
  #entries = new Map();

  /** @param isKept Which of the entries of earlier runs still hold. */
  constructor(isKept) {
    mkdirSync(".measurements", { recursive: true });
    const lines = existsSync(LOG) ? readFileSync(LOG, "utf8").split("\n").filter(Boolean) : [];
    const kept = lines.map((line) => JSON.parse(line)).filter(isKept);
    writeFileSync(LOG, kept.map(lineOf).join(""));
    for (const entry of kept) this.#entries.set(`${entry.hash} ${entry.judge}`, entry);
  }

  add({ hash }, judge, verdict) {
    const entry = { hash, judge, ...verdict };
    this.#entries.set(`${hash} ${judge}`, entry);
    appendFileSync(LOG, lineOf(entry));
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
