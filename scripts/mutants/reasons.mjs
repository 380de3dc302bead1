// Matches the survivors with their reasons in reasons.json.
import { readFileSync } from "node:fs";

/** What a survivor can be. */
export const KINDS = {
  equivalent: { title: "Equivalent", changesBehaviour: false },
  speed: { title: "Speed or memory only", changesBehaviour: false },
  outside: { title: "Outside the contract", changesBehaviour: true },
  missed: { title: "Missed", changesBehaviour: true },
};

const keyOf = ({ file, name }) => `${file} ${name}`;

function readReasons() {
  const groups = JSON.parse(readFileSync(new URL("./reasons.json", import.meta.url), "utf8"));
  return groups.flatMap(({ kind, reason, mutants }) => {
    if (!Object.hasOwn(KINDS, kind)) throw new Error(`reasons.json: "${kind}" is none of ${Object.keys(KINDS)}.`);
    return Object.entries(mutants).flatMap(([file, names]) => names.map((name) => ({ file, name, kind, reason })));
  });
}

/** Gives each judged mutant its `kill`, or its `kind` and `reason`, and finds what is left over on either side. */
export function explain(judged, all, killOf) {
  const reasons = new Map(readReasons().map((reason) => [keyOf(reason), reason]));
  const results = judged.map((mutant) => {
    const kill = killOf(mutant);
    return { ...mutant, ...(kill ? { kill } : reasons.get(keyOf(mutant))) };
  });
  const alive = new Set(all.filter((mutant) => !killOf(mutant)).map(keyOf));
  return {
    results,
    unexplained: results.filter(({ kill, reason }) => !kill && !reason),
    stale: [...reasons.values()].filter((reason) => !alive.has(keyOf(reason))),
  };
}
