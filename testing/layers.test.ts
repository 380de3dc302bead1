import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

/** What each folder may import besides itself. `*` is packages and Node's modules. */
const MAY_IMPORT = {
  spec: [],
  impls: ["types of spec"],
  core: ["spec", "*"],
  properties: ["spec", "core", "*"],
  harness: ["spec", "core", "*"],
  bench: ["spec", "core", "harness", "*"],
  report: ["spec", "*"],
  faults: ["spec", "*"],
};

/** An entry point of its own, which exists to be used with `node:stream`. */
const NODE_STREAMS = join("impls", "streams", "node.ts");

function importsOf(file) {
  const withoutTemplates = readFileSync(file, "utf8").replace(/return `[^]*?^`;/gm, "");
  return [...withoutTemplates.matchAll(/^(?:import|export) (type )?[^;=]*?from "([^"]+)";/gm)].map(
    ([, isType, path]) => {
      const folder = path.startsWith(".") ? join(dirname(file), path).split(sep)[0] : "*";
      return { path, names: isType ? [folder, `types of ${folder}`] : [folder] };
    },
  );
}

test.each(Object.entries(MAY_IMPORT))("%s imports only %j", (folder, allowed) => {
  const sources = readdirSync(folder, { recursive: true }).filter(
    (file) =>
      /(?<!\.test)\.[cm]?[jt]s$/.test(file) && !file.includes("fixtures") && join(folder, file) !== NODE_STREAMS,
  );
  const imports = sources.flatMap((file) => importsOf(join(folder, file)).map((found) => ({ file, ...found })));
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ names }) => !names.some((name) => name === folder || allowed.includes(name)))).toEqual([]);
});
