import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { referenceRingNames } from "../../cli/rings.js";
import { installed, TSC, workspace } from "./project.mjs";

const ENTRIES = ["", "/audio", "/streams", "/streams/node", ...referenceRingNames().map((name) => `/impls/${name}`)];
const USE = `
  const handle = entry0.createRing({ capacity: 8, element: "int16", wait: true, close: true });
  entry0.attachProducer(handle).write(Int16Array.of(4, 5));
  entry2.chunksOf(entry0.attachConsumer(handle)).next().then(({ value }) => console.log(String(value)));`;
const loading = (load) =>
  ENTRIES.map((entry, index) => load(`entry${index}`, `ringkit-rings${entry}`)).join("\n") + USE;

test("ringkit-rings installs alone in under 500 kB, and each entry point works, with its types", async () => {
  const [checkout, project] = [join(installed.scratch, "rings-checkout"), join(installed.scratch, "rings-only")];
  // Packing builds, so it gets a checkout of its own.
  cpSync(installed.repository, checkout, { recursive: true, verbatimSymlinks: true });
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  const pack = ["scripts/run.mjs", "pack-rings", project];
  const tarball = execFileSync(process.execPath, pack, { cwd: checkout, encoding: "utf8" }).trim();
  const imported = loading((name, entry) => `import * as ${name} from "${entry}";`);
  const { sh } = workspace(
    {
      "a.mjs": imported,
      "a.cjs": loading((name, entry) => `const ${name} = require("${entry}");`),
      "b.mts": imported,
      "b.cts": loading((name, entry) => `import ${name} = require("${entry}");`),
    },
    project,
  );
  expect(await sh(`cd .. && npm install --offline --no-audit "${tarball}"`)).toMatchObject({ code: 0 });

  const modules = join(project, "node_modules");
  expect(readdirSync(modules).filter((name) => !name.startsWith("."))).toEqual(["ringkit-rings"]);
  const files = readdirSync(modules, { recursive: true }).map((file) => statSync(join(modules, file)));
  expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(500_000);
  expect(readFileSync(join(modules, "ringkit-rings/impls/ringkit.h"), "utf8")).toContain("rk_write");

  expect(await sh("node a.mjs && node a.cjs")).toMatchObject({ code: 0, output: "4,5\n4,5\n" });
  expect(await sh(`publint run --strict "${tarball}"`)).toMatchObject({ code: 0 });
  symlinkSync(join(checkout, "node_modules/@types"), join(modules, "@types"));
  // The package's own declarations are checked too, so a missing one shows.
  expect(await sh(`${TSC.replace(" --skipLibCheck", "")} b.mts b.cts`)).toMatchObject({ code: 0, output: "" });
});
