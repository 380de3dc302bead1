import type { Role } from "../../spec/call-spec.js";
import { ROLES } from "../../spec/offered.js";
import {
  type AdapterEntry,
  type AdapterPlan,
  type Construction,
  carriedBy,
  indented,
  mentions,
  REQUEST,
  type SetupPlan,
  sideCode,
  writtenTraits,
} from "./plan.js";
import { FILL_IN } from "./unfinished.js";

const DEFINE = 'import { defineAdapter } from "ringkit/check";';
const ATTACH = { producer: "attachProducer", consumer: "attachConsumer" };
/** A longer list of names gets a line for each. */
const LONGEST_LIST = 100;
const UNKNOWN: Construction = { create: "", producer: "handle", consumer: "handle", isShared: false };

function renderEntry({ name, code, guess, missing }: AdapterEntry, isTrait: boolean): string[] {
  if (missing === undefined) return [...(guess ? [`// CONFIRM: ${guess}.`] : []), `${name}: ${code},`];
  const [first, ...others] = missing.split("\n");
  // No trait may be "?", so the adapter does not load until it is replaced.
  return [
    `${FILL_IN} ${name}: ${first}.`,
    ...others.map((line) => `// ${line}`),
    ...(isTrait ? [`${name}: "?",`] : []),
  ];
}

function renderSide(setup: SetupPlan, side: Role, carried: readonly string[]): string[] {
  const attach = (setup.construction ?? UNKNOWN)[side];
  const calls = indented(setup[side].flatMap((entry) => renderEntry(entry, false)));
  const needed = carried.filter((name) => mentions(sideCode(setup, side), name));
  if (attach === "handle") {
    return [
      `${ATTACH[side]}: (${carried.length > 0 ? `{ ${["handle: ring", ...needed].join(", ")} }` : "ring"}) => ({`,
      ...calls,
      "}),",
    ];
  }
  const handle = carried.length > 0 ? `{ ${["handle", ...needed].join(", ")} }` : "handle";
  const body = [`const ring = ${attach};`, "return {", ...calls, "};"];
  return [`${ATTACH[side]}(${handle}${mentions(attach, "index") ? ", index" : ""}) {`, ...indented(body), "},"];
}

function renderCreate(construction: Construction | undefined, carried: readonly string[]): string[] {
  if (!construction) {
    const example = "make a ring, such as new library.Ring(capacity). Across threads, return its shared memory";
    return renderEntry(
      { name: "createRing", missing: `${example}\ncreateRing: ({ capacity }) => new library.Ring(capacity),` },
      false,
    );
  }
  const { create, guess } = construction;
  const asked = REQUEST.filter((name) => mentions(create, name) || carried.includes(name));
  const handle = carried.length > 0 ? `({ handle: ${create}, ${carried.join(", ")} })` : create;
  const code = `(${asked.length > 0 ? `{ ${asked.join(", ")} }` : ""}) => ${handle}`;
  return renderEntry({ name: "createRing", code, guess }, false);
}

/** The lines of each field, by its name. */
function fieldsOf(setup: SetupPlan): Map<string, string[]> {
  const carried = carriedBy(setup);
  return new Map([
    ...writtenTraits(setup).map((trait): [string, string[]] => [trait.name, renderEntry(trait, true)]),
    ["createRing", renderCreate(setup.construction, carried)],
    ...ROLES.map((side): [string, string[]] => [ATTACH[side], renderSide(setup, side, carried)]),
  ]);
}

function renderVariants({ main, variants }: AdapterPlan): string[] {
  const base = fieldsOf(main);
  const lines = Object.entries(variants).flatMap(([label, variant]) => {
    const own = fieldsOf(variant);
    const changed = [...own].filter(([name, field]) => field.join() !== base.get(name)?.join());
    const dropped = [...base.keys()].filter((name) => !own.has(name)).map((name) => `${name}: undefined,`);
    return [`${label}: {`, ...indented([...dropped, ...changed.flatMap(([, field]) => field)]), "},"];
  });
  return lines.length > 0 ? ["variants: {", ...indented(lines), "},"] : [];
}

function renderImports({ imports, main, variants }: AdapterPlan, specifier: string): string[] {
  const from = `from ${JSON.stringify(specifier)};`;
  if (!main.construction) return [`import * as library ${from}`];
  const code = [main, ...Object.values(variants)].flatMap((setup) => [
    setup.construction?.create,
    ...ROLES.map((side) => sideCode(setup, side)),
  ]);
  const used = imports.filter(({ local }) => mentions(code.join("\n"), local));
  const whole = used.find(({ exported }) => exported === "default");
  const named = used
    .filter((each) => each !== whole)
    .map(({ local, exported }) => (local === exported ? local : `${exported} as ${local}`));
  const clauses = [
    ...(whole ? [whole.isWrapped ? "imported" : whole.local] : []),
    ...(named.length > 0 ? [`{ ${named.join(", ")} }`] : []),
  ];
  const unwrapping = [
    "",
    "// This CommonJS module keeps its default export one level down, where only some loaders look.",
    `const ${whole?.local} = Object(imported).default ?? imported;`,
  ];
  return [`import ${clauses.join(", ")} ${from}`, ...(whole?.isWrapped ? unwrapping : [])];
}

function renderUnchecked({ unchecked }: AdapterPlan): string[] {
  if (unchecked.length === 0) return [];
  const names = unchecked.map((name) => JSON.stringify(name));
  const list = names.join(", ");
  return [
    "// Nothing here calls these, so the ring is not verified. Remove each that you add to a side, or check in another way.",
    ...(list.length > LONGEST_LIST
      ? ["unchecked: [", ...indented(names.map((name) => `${name},`)), "],"]
      : [`unchecked: [${list}],`]),
  ];
}

/** The adapter's source. It has no annotations, so it is JavaScript and TypeScript alike. */
export function renderAdapter(plan: AdapterPlan, name: string, specifier: string): string {
  const fields = [
    `name: ${JSON.stringify(name)},`,
    ...[...fieldsOf(plan.main).values()].flat(),
    ...renderVariants(plan),
    ...renderUnchecked(plan),
  ];
  const head = [DEFINE, ...renderImports(plan, specifier), ""];
  return `${[...head, "export default defineAdapter({", ...indented(fields), "});"].join("\n")}\n`;
}

export function guessesIn({ main, variants }: AdapterPlan): string[] {
  const of = (setup: SetupPlan): string[] =>
    [
      ...writtenTraits(setup),
      { name: "createRing", guess: setup.construction?.guess },
      ...setup.producer,
      ...setup.consumer,
    ].flatMap(({ name, guess }) => (guess ? `${name}: ${guess}` : []));
  const ofVariants = Object.entries(variants).flatMap(([label, variant]) =>
    of(variant).flatMap((guess) => (of(main).includes(guess) ? [] : `variant ${label}, ${guess}`)),
  );
  return [...of(main), ...ofVariants];
}
