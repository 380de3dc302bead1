import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { referenceRingNames } from "../../cli/rings.js";
import { installed, TSC, workspace } from "./project.mjs";

const RINGS = referenceRingNames();
const THREE = ["createRing", "attachProducer", "attachConsumer"];
const ENTRIES = {
  ringkit: THREE,
  "ringkit/audio": [...THREE, "createPlaybackNode", "createCaptureNode"],
  "ringkit/check": ["checkRing", "defineAdapter"],
  "ringkit/vitest": ["describeRing"],
  ...Object.fromEntries(RINGS.map((ring) => [`ringkit/impls/${ring}`, THREE])),
};
const ROUND_TRIP = `
  const handle = ringkit.createRing({ capacity: 8, element: "int16" });
  ringkit.attachProducer(handle).write(Int16Array.of(4, 5));
  console.log(ringkit.attachConsumer(handle).pop());`;

/** Loads every entry point, and counts the functions that each should have. */
function loadingAll(load) {
  const entries = Object.entries(ENTRIES);
  const functions = entries.flatMap(([, names], index) => names.map((name) => `entry${index}.${name}`));
  const lines = entries.map(([entry], index) => load(`entry${index}`, entry));
  return `${lines.join("\n")}\nconsole.log([${functions}].every((each) => typeof each === "function"));\nconst ringkit = entry0;${ROUND_TRIP}`;
}

const imported = loadingAll((name, entry) => `import * as ${name} from "${entry}";`);
const WRONG_TYPES = `
  // @ts-expect-error a consumer cannot write
  ringkit.attachConsumer(handle).write;
  // @ts-expect-error the array follows the element
  ringkit.attachProducer(handle).write(new Float32Array(1));`;
const FILES = {
  "a.mjs": imported,
  "a.cjs": loadingAll((name, entry) => `const ${name} = require("${entry}");`),
  "b.mts": imported + WRONG_TYPES,
  "b.cts": loadingAll((name, entry) => `import ${name} = require("${entry}");`) + WRONG_TYPES,
};

test.each(["a.mjs", "a.cjs"])("every entry point works from %s", async (file) => {
  expect(await workspace(FILES).sh(`node ${file}`)).toMatchObject({ code: 0, output: "true\n4\n" });
});

test("every entry point has types, under import and require", async () => {
  expect(await workspace(FILES).sh(`${TSC} b.mts b.cts`)).toMatchObject({ code: 0, output: "" });
});

test("publint and attw find nothing", async () => {
  const { sh } = workspace();
  const entries = Object.keys(ENTRIES).map((entry) => entry.replace("ringkit", "."));
  expect(await sh(`publint run --strict "${installed.tarball}"`)).toMatchObject({
    code: 0,
    output: expect.stringContaining("All good"),
  });
  const attw = await sh(`attw "${installed.tarball}" --no-definitely-typed --entrypoints ${entries.join(" ")}`);
  expect(attw).toMatchObject({ code: 0, output: expect.stringContaining("No problems found") });
});

test.each([
  ["esbuild", "esbuild main.js --bundle --minify --format=esm --outfile=out/main.js"],
  ["Vite", "vite build --logLevel error"],
])("the rings work in a build by %s for the browser", async (_, command) => {
  const rings = RINGS.map((ring, index) => `import * as ring${index} from "ringkit/impls/${ring}";`).join("\n");
  const { sh } = workspace({
    "main.js": `import * as ringkit from "ringkit";\n${rings}${ROUND_TRIP}
      console.log([${RINGS.map((_, index) => `ring${index}`)}].filter((ring) =>
        ring.attachProducer(ring.createRing({ capacity: 64, channels: 1, consumers: 1, sampleRate: 48000 }))).length);`,
    "vite.config.js":
      'export default { build: { outDir: "out", rollupOptions: { input: "main.js", output: { entryFileNames: "main.js" } } } };',
  });
  expect(await sh(`${command} >&2 && node out/main.js`)).toMatchObject({ code: 0, stdout: `4\n${RINGS.length}\n` });
});

test("installed from a git URL, the command and every entry point work", { timeout: 300_000 }, async () => {
  const project = join(installed.scratch, "from-git");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  const withoutVitest = (text) => text.replace(/.*ringkit\/vitest.*\n/, "").replace("entry3.describeRing,", "");
  const { sh } = workspace(
    Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, withoutVitest(text)])),
    project,
  );
  expect(
    await sh(`cd .. && npm install --prefer-offline --no-audit "git+${pathToFileURL(installed.repository)}"`),
  ).toMatchObject({ code: 0 });
  expect(await sh("node a.mjs && node a.cjs")).toMatchObject({ code: 0, output: "true\n4\ntrue\n4\n" });
  expect(await sh(`${TSC.replace(" --types node", "")} b.mts b.cts`)).toMatchObject({ code: 0, output: "" });
  expect(await sh("npx ringkit check counted --only properties --quick")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("✓ pass"),
  });
});
