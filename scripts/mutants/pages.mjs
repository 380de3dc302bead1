// The figures for docs/assurance.md, and the survivors for docs/mutants.md.
import { markdownTable, withBlock } from "../../dist/report/markdown.js";
import { groupBy } from "../../dist/spec/group-by.js";
import { grouped } from "../../dist/spec/phrases.js";
import { KINDS } from "./reasons.mjs";

const FAMILIES = {
  stryker: "Stryker's",
  plain: "An atomic access made plain",
  publish: "A publish before its copy",
  notify: "A notify dropped",
};

const percent = (part, whole) => `${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%`;

const SHARES = {
  "Killed, of all": () => true,
  "Killed, of those that change behaviour": (kind) => KINDS[kind].changesBehaviour,
  "Killed, of those that break the contract": (kind) => kind === "missed",
};

function figuresOf(results) {
  const killed = results.filter(({ kill }) => kill).length;
  const survivors = (isCounted) => results.filter(({ kill, kind }) => !kill && isCounted(kind)).length;
  const counts = [results.length, killed, ...Object.keys(KINDS).map((kind) => survivors((other) => other === kind))];
  const shares = Object.values(SHARES).map((isCounted) => percent(killed, killed + survivors(isCounted)));
  return [...counts.map(grouped), ...shares];
}

export function withFigures(page, results) {
  const kinds = Object.values(KINDS).map(({ title }) => `Survive: ${title.toLowerCase()}`);
  const columns = [
    ...Object.keys(FAMILIES).map((family) => results.filter((result) => result.family === family)),
    results,
  ];
  const figures = columns.map(figuresOf);
  const rows = ["Mutants", "Killed", ...kinds, ...Object.keys(SHARES)].map((title, row) => [
    title,
    ...figures.map((column) => column[row]),
  ]);
  const byStage = groupBy(
    results.flatMap(({ kill }) => kill?.judge.split(" ")[0] ?? []),
    (stage) => stage,
  ).map((kills) => `\`${kills[0]}\` ${grouped(kills.length)}`);
  const table = markdownTable(["", ...Object.values(FAMILIES), "Together"], rows, "--:");
  return withBlock(page, "mutants", `${table}\n\nKills by the first stage to fail the mutant: ${byStage.join(", ")}.`);
}

export function withSurvivors(page, results) {
  const sections = Object.entries(KINDS).flatMap(([kind, { title }]) => {
    const survivors = results.filter((result) => result.kind === kind);
    const rows = groupBy(survivors, ({ reason }) => reason).map((group) => [
      group[0].reason,
      group.length,
      [...new Set(group.map(({ file }) => `\`${file.replace(/^impls\/|\.ts$/g, "")}\``))].join(", "),
    ]);
    return rows.length === 0 ? [] : [`## ${title}`, markdownTable(["Why it survives", "Mutants", "In"], rows)];
  });
  return withBlock(page, "survivors", sections.join("\n\n"));
}
