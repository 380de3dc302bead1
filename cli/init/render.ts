import type { Draft, Entry } from "./draft.js";

const DEFINE = 'import { defineAdapter } from "ringkit/check";';

function indented(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => `  ${line}`);
}

function renderEntries(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ name, code, guess }) => [...(guess ? [`// CONFIRM: ${guess}.`] : []), `${name}: ${code},`]);
}

function renderSide(name: string, { attach, calls }: Draft["producer"]): string[] {
  const members = indented(renderEntries(calls));
  if (attach === "handle") return [`${name}: (ring) => ({`, ...members, "}),"];
  return [`${name}(handle) {`, ...indented([`const ring = ${attach};`, "return {", ...members, "};"]), "},"];
}

function renderImport(imports: Draft["imports"], code: string, specifier: string): string {
  // A member or a key of the same name is no use of the import.
  const used = Object.keys(imports).filter((name) =>
    new RegExp(`(?<![.\\w$])${name.replaceAll("$", "\\$")}[.(]`).test(code),
  );
  const named = used.filter((name) => imports[name] !== "default");
  const clauses = [
    ...used.filter((name) => imports[name] === "default"),
    ...(named.length > 0 ? [`{ ${named.join(", ")} }`] : []),
  ];
  return `import ${clauses.join(", ")} from ${JSON.stringify(specifier)};`;
}

function renderModule(importLine: string, name: string, fields: readonly string[]): string {
  const body = indented([`name: ${JSON.stringify(name)},`, ...fields]);
  return `${[DEFINE, importLine, "", "export default defineAdapter({", ...body, "});"].join("\n")}\n`;
}

/** The adapter's source. It has no annotations, so it is JavaScript and TypeScript alike. */
export function renderAdapter(draft: Draft, name: string, specifier: string): string {
  const { producer, consumer } = draft;
  const code = [
    draft.create,
    producer.attach,
    consumer.attach,
    ...[...producer.calls, ...consumer.calls].map((call) => call.code),
  ];
  return renderModule(renderImport(draft.imports, code.join("\n"), specifier), name, [
    ...renderEntries(draft.traits),
    `createRing: ({ capacity }) => ${draft.create},`,
    ...renderSide("attachProducer", producer),
    ...renderSide("attachConsumer", consumer),
  ]);
}

/** An adapter with blanks. Until they are filled in, `ringkit check` refuses it and names the first. */
export function renderTemplate(name: string, specifier: string): string {
  return renderModule(`import * as library from ${JSON.stringify(specifier)};`, name, [
    '// FILL IN: "none" for one thread; "spsc", "mpsc", "mpmc" or "broadcast" if the handle crosses threads.',
    'threads: "none",',
    '// FILL IN: "float32", "int16", "uint8" and so on, or "any" for arbitrary values.',
    'element: "float32",',
    '// FILL IN: "stream"; "interleaved" or "planar" if it has channels; "messages" if it moves whole Uint8Arrays.',
    'layout: "stream",',
    '// FILL IN: when it is full, does it take what fits ("partial"), refuse ("reject") or lose the oldest ("overwrite")?',
    'whenFull: "partial",',
    "// FILL IN: make a ring, such as new library.Ring(capacity). Across threads, return its shared memory.",
    "createRing: ({ capacity }) => ({ library, capacity }),",
    "attachProducer: (ring) => ({",
    "  // FILL IN one or both:",
    "  // push: (value) => ring.push(value), // true if it was taken",
    "  // write: (source) => ring.write(source), // how many were taken",
    "}),",
    "attachConsumer: (ring) => ({",
    "  // FILL IN one or both:",
    "  // pop: () => ring.pop(), // the oldest, or undefined",
    "  // read: (target) => ring.read(target), // how many were given",
    "}),",
  ]);
}

export function guessesIn({ traits, producer, consumer }: Draft): string[] {
  return [...traits, ...producer.calls, ...consumer.calls].flatMap(({ name, guess }) =>
    guess ? `${name}: ${guess}` : [],
  );
}
