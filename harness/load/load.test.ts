import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../../spec/errors.js";
import { adapterSource } from "../../testing/adapters.js";
import { folderWith } from "../../testing/run-command.js";
import { bundleRing } from "./bundle.js";
import { compileModule } from "./evaluate.js";
import { loadSubject } from "./load.js";

async function load(files, variant) {
  const all = typeof files === "string" ? { "my.adapter.js": files } : files;
  return loadSubject({ ...(await bundleRing(join(folderWith(all), Object.keys(all)[0]))), variant });
}

const refusal = (files, variant) =>
  load(files, variant).then(
    () => "loaded",
    (error) => (error instanceof InputError ? error.message : error),
  );

test("an adapter round a published package loads, with its defaults and its calls", async () => {
  const ring = await loadSubject(await bundleRing("examples/ringbuf.adapter.js"));
  expect(ring).toMatchObject({ name: "ringbuf.js", element: "float32", layout: "stream", ranges: false });
  expect(ring.offers).toEqual({ producer: ["write", "available"], consumer: ["read", "available"], bareFrames: false });
});

describe("files as people save them", () => {
  const text = adapterSource("", 'name: "café"');
  const utf16 = (source) => Buffer.from(source, "utf16le");
  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["UTF-16, as PowerShell writes it", utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["big-endian UTF-16", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16 with no mark", utf16(text)],
    ["big-endian UTF-16 with no mark", utf16(text).swap16()],
    ["a Windows code page", Buffer.from(text, "latin1")],
  ])("%s", async (_, contents) => {
    const files = {
      "my ring #1 é 100%/my.adapter.ts": 'export { default } from "./inner.js";',
      "my ring #1 é 100%/inner.ts": contents,
    };
    expect((await load(files)).name).toBe("café");
  });
});

describe("module styles", () => {
  const object = adapterSource().replace("export default ", "");
  test.each([
    ["my.adapter.cjs", `const { ok } = require("node:assert"); ok(true); module.exports = ${object}`],
    ["sloppy.adapter.cjs", `undeclared = 1; delete globalThis.undeclared; module.exports = ${object}`],
    [
      "compiled.adapter.cjs",
      `Object.defineProperty(exports, "__esModule", { value: true }); exports.default = ${object}`,
    ],
    ["my.adapter.mts", `enum Kind { A }\nconst kind: Kind = await Promise.resolve(Kind.A);\nexport default ${object}`],
    [
      "typed.adapter.ts",
      `import { defineAdapter } from "ringkit/check";\nconst plain = ${object}export default defineAdapter(plain);`,
    ],
  ])("%s", async (name, contents) => {
    expect((await load({ [name]: contents })).offers.producer).toEqual(["push"]);
  });

  test("each file keeps its own location", async () => {
    const ring = await load({
      "a.adapter.mjs": `#!/usr/bin/env node
        import { readFileSync } from "node:fs";
        import inner from "./lib/inner.cjs";
        ${adapterSource("", 'name: readFileSync(new URL("./name.txt", import.meta.url), "utf8") + inner')}`,
      "name.txt": "outer",
      "lib/inner.cjs": 'module.exports = require("fs").readFileSync(__dirname + "/name.txt") + __filename.slice(-4);',
      "lib/name.txt": " inner",
    });
    expect(ring.name).toBe("outer inner.cjs");
  });

  test("each run of a bundle has module-level state of its own, and sees the globals that it is given", async () => {
    const folder = folderWith({ "m.js": "let count = 0; export const next = () => ++count + Atomics.base;" });
    const run = compileModule(await bundleRing(join(folder, "m.js")), ["Atomics"]);
    const [first, second] = [run({ base: 10 }), run({ base: 20 })];
    expect([first.next(), first.next(), second.next()]).toEqual([11, 12, 21]);
  });

  test("a ring with no name takes its file's", async () => {
    expect((await load({ "audio-fifo.adapter.js": adapterSource("", "name: undefined") })).name).toBe("audio-fifo");
  });

  test("a variant overrides fields", async () => {
    const source = adapterSource("", 'variants: { lossy: { whenFull: "overwrite" } }');
    expect(await load(source)).toMatchObject({ whenFull: "reject", variants: ["lossy"] });
    expect((await load(source, "lossy")).whenFull).toBe("overwrite");
    expect(await refusal(source, "other")).toContain('variant "other": the adapter has no such variant');
  });

  test("a framed ring that pushes bare samples is recognised", async () => {
    const sides = `layout: "interleaved", element: "float32",
      attachProducer: (ring) => ({ push: (value) => typeof value === "number" && ring.items.push(value) > 0 })`;
    expect((await load(adapterSource("", sides))).offers.bareFrames).toBe(true);
    expect((await load(adapterSource("", 'layout: "interleaved", element: "float32"'))).offers.bareFrames).toBe(false);
  });
});

describe("rings that block or give promises", () => {
  const offersOf = async (fields) => (await load(adapterSource("", fields))).offers;
  const BLOCK = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)";

  test("each call that gives a promise is noted, however it is written", async () => {
    const { promises } = await offersOf(`whenFull: "block", whenShort: "block",
      attachProducer: (ring) => ({ push: () => new Promise((taken) => ring.items.push(taken)), available: () => 1 }),
      attachConsumer: (ring) => ({ pop: () => ({ then() {} }), peek: () => 1, close: () => Promise.reject(new Error()) })`);
    expect(promises).toEqual(["push", "pop", "close"]);
  });

  test("a take that would block is not made, and a call that hangs is given up on", async () => {
    const consumer = `attachConsumer: (ring) => ({ pop: () => { ring.items.length || ${BLOCK}; }, async peek() {} })`;
    expect((await offersOf(`whenShort: "block", ${consumer}`)).promises).toEqual(["peek"]);
    const refusing = `whenShort: "block", attachProducer: () => ({ push: () => false }), ${consumer}`;
    expect((await offersOf(refusing)).promises).toEqual(["peek"]);
    expect((await offersOf(`attachProducer: () => ({ push() { for (;;) Promise; } })`)).producer).toEqual(["push"]);
  });

  test("bare samples are recognised through promises", async () => {
    const offers = await offersOf(`layout: "planar", element: "float32", whenShort: "block",
      attachProducer: (ring) => ({ push: async (value) => typeof (await value) === "number" && ring.items.push(value) > 0 }),
      attachConsumer: (ring) => ({ pop: async () => ring.items.shift() ?? new Promise(() => {}) })`);
    expect(offers).toMatchObject({ bareFrames: true, promises: ["push", "pop"] });
  });
});

describe("packages resolve as in Node", () => {
  const inPackage = (name, fields, files) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, ...fields }),
    ...Object.fromEntries(
      files.map((file) => [
        `node_modules/${name}/${file}`,
        `${file.endsWith(".mjs") ? "export default" : "module.exports ="} "${file}";`,
      ]),
    ),
  });
  const exportsOf = async (code, files) => {
    const folder = folderWith({ "src/main.mjs": code, ...files });
    return { folder, ...(await compileModule(await bundleRing(join(folder, "src/main.mjs")))()) };
  };

  test.each([
    [{ exports: { module: "./a.mjs", "module-sync": "./b.mjs", default: "./index.js" } }, "b.mjs"],
    [{ exports: { module: "./a.mjs", default: "./index.js" } }, "index.js"],
    [{ exports: { "node-addons": "./a.mjs", default: "./index.js" } }, "a.mjs"],
    [{ module: "a.mjs" }, "index.js"],
    [{ exports: { require: "./index.js" } }, "index.js"],
    [{ exports: { module: "./a.mjs" } }, "a.mjs"],
  ])("%j gives %s", async (fields, file) => {
    const files = inPackage("ring", fields, ["a.mjs", "b.mjs", "index.js"]);
    expect((await exportsOf('export { default } from "ring";', files)).default).toBe(file);
  });

  test("import.meta.resolve gives what Node's gives", async () => {
    const { folder, found } = await exportsOf(
      `const { resolve } = import.meta;
      export const found = ["ring", "./absent.js", "../", "fs", "absent"].map((specifier) => {
        try { return resolve(specifier); } catch ({ code }) { return code; }
      });
      if (process.argv[2] === "print") console.log(JSON.stringify(found));`,
      inPackage("ring", { exports: { "module-sync": "./b.mjs", default: "./index.js" } }, ["b.mjs", "index.js"]),
    );
    expect(found[0]).toMatch(/^file:.*ring\/b\.mjs$/);
    expect(found).toEqual(JSON.parse(execFileSync(process.execPath, [join(folder, "src/main.mjs"), "print"])));
  });
});

describe("a wrong adapter is refused by the name of its field", () => {
  test.each([
    ["threads: undefined", '"threads" must be one of none, spsc, mpsc, mpmc, broadcast, got undefined.'],
    ['threads: "SPSC"', 'got "SPSC". Did you mean "spsc"?'],
    ['whenful: "reject"', 'unknown trait "whenful". Did you mean "whenFull"?'],
    ["toString: 1", 'unknown trait "toString".'],
    ["createRing: 4", '"createRing" must be a function, got 4.'],
    ["holds: (n) => n / 3", '"holds" must give a whole number from 1 up, got 5.333'],
    ["capacities: [8, 2 ** 40]", '"capacities" must be a list of whole numbers from 1 to 16777216'],
    ['ranges: "yes"', '"ranges" must be true or false'],
    ['waive: { "order.fido": "why" }', 'names "order.fido", which is no clause. Did you mean "order.fifo"?'],
    ['waive: { "order.fifo": true }', 'needs a reason for "order.fifo"'],
    ['waive: ["order.fifo"]', '"waive" must be an object'],
    ["variants: { a: 1 }", '"variants" must be an object with some fields for each label'],
    ["createRing: async () => ({})", '"createRing" must return the handle itself, got a promise'],
    [
      'threads: "spsc", createRing: () => ({ f() {} })',
      '"createRing" must return a handle that survives structured clone',
    ],
    ["attachProducer: () => ({ wirte() {} })", '"attachProducer" must return an object with one of write, push'],
    ["attachConsumer() {}", '"attachConsumer" must return an object with one of read, pop'],
  ])("%s", async (fields, message) => {
    expect(await refusal(adapterSource("", fields))).toContain(message);
  });

  test.each([
    ["a ring", "export class Ring {}", /not an adapter.*ringkit init .*my\.adapter\.js$/],
    ["a syntax error", "const a = 1;\nconst = 2;", /my\.adapter\.js:2: Expected identifier/],
    ["a missing import", '\n\nimport "./gone.js";', /my\.adapter\.js:3: Could not resolve "\.\/gone\.js"/],
    ["a throw at the top", '\nthrow new TypeError("no");', /loading it threw at .*my\.adapter\.js:2: TypeError: no$/],
  ])("%s", async (_, contents, message) => {
    expect(await refusal(contents)).toMatch(message);
  });
});
