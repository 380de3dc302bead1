// The figures for docs/assurance.md, and the survivors for docs/mutants.md.
import { markdownTable, withBlock } from "../../report/markdown.js";
import { groupBy } from "../../spec/group-by.js";
import { grouped } from "../../spec/phrases.js";
import { type JudgedMutant, KINDS, type SurvivorKind } from "./reasons.js";
import type { MutantFamily } from "./syntax.js";

type Results = readonly JudgedMutant[];

const FAMILIES: Readonly<Record<MutantFamily, string>> = {
  stryker: "Stryker's",
  plain: "An atomic access made plain",
  publish: "A publish before its copy",
  notify: "A notify dropped",
};

/** The survivors that each share is counted against. */
const SHARES: Readonly<Record<string, (kind: SurvivorKind) => boolean>> = {
  "Killed, of all": () => true,
  "Killed, of those that change behaviour": (kind) => KINDS[kind].changesBehaviour,
  "Killed, of those that break the contract": (kind) => kind === "missed",
};

function percent(part: number, whole: number): string {
  return whole === 0 ? "–" : `${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%`;
}

function columnOf(results: Results): string[] {
  const killed = results.filter(({ kill }) => kill).length;
  const survivors = (isCounted: (kind: SurvivorKind) => boolean): number =>
    results.filter(({ kind }) => kind && isCounted(kind)).length;
  const counts = [results.length, killed, ...Object.keys(KINDS).map((kind) => survivors((other) => other === kind))];
  const shares = Object.values(SHARES).map((isCounted) => percent(killed, killed + survivors(isCounted)));
  return [...counts.map(grouped), ...shares];
}

/** @param total How many mutants there are, judged or not. */
export function figures(results: Results, total: number): string {
  const kinds = Object.values(KINDS).map(({ title }) => `Survive: ${title.toLowerCase()}`);
  const families = Object.keys(FAMILIES).map((family) => results.filter((result) => result.family === family));
  const columns = [...families, results].map(columnOf);
  const rows = ["Mutants", "Killed", ...kinds, ...Object.keys(SHARES)].map((title, row) => [
    title,
    ...columns.map((column) => column[row]),
  ]);
  const byStage = groupBy(
    results.flatMap(({ kill }) => kill?.judge.split(" ")[0] ?? []),
    (stage) => stage,
  ).map((kills) => `\`${kills[0]}\` ${grouped(kills.length)}`);
  const part = results.length < total ? `These are ${grouped(results.length)} of the ${grouped(total)} mutants. ` : "";
  const table = markdownTable(["", ...Object.values(FAMILIES), "Together"], rows, "--:");
  return `${table}\n\n${part}Kills by the first stage to fail the mutant: ${byStage.join(", ") || "none"}.`;
}

export function withFigures(page: string, results: Results, total: number): string {
  return withBlock(page, "mutants", figures(results, total));
}

/** The survivors that break the contract. The reasons of the others are in reasons.json. */
export function withSurvivors(page: string, results: Results): string {
  const missed = results.filter(({ kind }) => kind === "missed");
  const rows = groupBy(missed, ({ reason }) => reason).map((group) => [
    group[0].reason ?? "No reason has been found yet.",
    String(group.length),
    [...new Set(group.map(({ file }) => `\`${file.replace(/^impls\/|\.ts$/g, "")}\``))].join(", "),
  ]);
  const table = markdownTable(["Why it survives", "Mutants", "In"], rows);
  return withBlock(page, "survivors", rows.length > 0 ? table : "None of the mutants that were tried.");
}
