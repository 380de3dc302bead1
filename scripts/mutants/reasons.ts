// Matches the survivors with their reasons in reasons.json.
import { readFileSync } from "node:fs";
import { keyOf, type Mutant } from "./list.js";
import type { LoggedVerdict } from "./verdicts.js";

/** What a survivor can be. One that has no reason yet counts as missed. */
export const KINDS = {
  equivalent: { title: "Equivalent", changesBehaviour: false },
  speed: { title: "Speed or memory only", changesBehaviour: false },
  outside: { title: "Outside the contract", changesBehaviour: true },
  missed: { title: "Missed", changesBehaviour: true },
};
export type SurvivorKind = keyof typeof KINDS;

interface Reason {
  readonly kind: SurvivorKind;
  readonly reason: string;
}

/** A mutant that was killed, or else the kind of survivor that it is. */
export type JudgedMutant = Mutant & Partial<Reason> & { readonly kill?: LoggedVerdict };

function readReasons(): Map<string, Reason> {
  const groups: (Reason & { mutants: Record<string, string[]> })[] = JSON.parse(
    readFileSync("scripts/mutants/reasons.json", "utf8"),
  );
  const entries = groups.flatMap(({ kind, reason, mutants }) => {
    if (!Object.hasOwn(KINDS, kind)) throw new Error(`reasons.json: "${kind}" is none of ${Object.keys(KINDS)}.`);
    return Object.entries(mutants).flatMap(([file, names]) =>
      names.map((name) => [keyOf({ file, name }), { kind, reason }] as const),
    );
  });
  return new Map(entries);
}

const REASONS = readReasons();

export function kindOf(mutant: Mutant): SurvivorKind | undefined {
  return REASONS.get(keyOf(mutant))?.kind;
}

/** Gives each judged mutant its `kill`, or its `kind` and `reason`, and finds the reasons that are left over. */
export function explain(
  judged: readonly Mutant[],
  all: readonly Mutant[],
  killOf: (mutant: Mutant) => LoggedVerdict | undefined,
): { results: JudgedMutant[]; stale: string[] } {
  const results = judged.map((mutant): JudgedMutant => {
    const kill = killOf(mutant);
    return kill ? { ...mutant, kill } : { ...mutant, kind: "missed", ...REASONS.get(keyOf(mutant)) };
  });
  const alive = new Set(all.filter((mutant) => !killOf(mutant)).map(keyOf));
  return { results, stale: [...REASONS.keys()].filter((key) => !alive.has(key)) };
}
