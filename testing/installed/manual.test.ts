import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, transform } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";
import { launchBrowser } from "../../harness/browser/launch.js";
import { serve } from "../../harness/browser/serve.js";
import { withClauseTable } from "../../report/clause-table.js";
import { hasBrowser } from "../browser.js";
import { TSC, workspace } from "./project.mjs";

/*
 * Every js and ts snippet of the manual is run from the installed copy. After the language, a fence may say:
 *   file=NAME   a file for the page's other snippets; an adapter is checked, and a test file is run by vitest
 *   browser     run it in an isolated page
 */
const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => join("docs", file)),
];
const read = (page) => readFileSync(page, "utf8");

function snippetsOf(page) {
  return [...read(page).matchAll(/^```(js|ts)\b(.*)\n([^]*?)^```/gm)].map(([, language, info, code], index) => {
    const file = /file=(\S+)/.exec(info)?.[1];
    return {
      name: file ?? `snippet-${index + 1}.${language}`,
      isFile: Boolean(file),
      inBrowser: info.includes("browser"),
      code,
    };
  });
}

let launched;
afterAll(async () => (await launched)?.close());

async function errorsInBrowser(folder, name, others) {
  const { outputFiles } = await build({
    absWorkingDir: folder,
    entryPoints: [name, ...others],
    bundle: true,
    format: "esm",
    external: ["node:*"],
    outdir: "/",
    write: false,
  });
  const server = await serve({
    files: {
      "/index.html": "<!doctype html>",
      ...Object.fromEntries(outputFiles.map(({ path, text }) => [path, text])),
    },
  });
  const page = await (await (launched ??= launchBrowser())).newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  try {
    await page.goto(`${server.url}index.html`);
    await page.evaluate(
      `import("/${name.replace(/\.ts$/, ".js")}").then(() => new Promise((done) => setTimeout(done, 500)))`,
    );
    return errors;
  } finally {
    await page.close();
    await server.close();
  }
}

describe.each(PAGES)("%s", (page) => {
  const snippets = snippetsOf(page);
  const files = {
    "vitest.config.js": "export default {};",
    ...Object.fromEntries(snippets.map(({ name, code }) => [name, code])),
  };
  const runnable = snippets.filter(({ name, isFile }) => !isFile || /\.(adapter|test)\./.test(name));

  test.for(runnable)("$name runs", async ({ name, inBrowser, code }, { skip }) => {
    skip(inBrowser && !hasBrowser, "it needs a browser");
    const { sh, write, folder } = workspace(files);
    if (name.endsWith(".ts")) expect(await sh(`${TSC} ${name}`)).toMatchObject({ code: 0, output: "" });
    if (inBrowser) {
      const others = snippets.filter((other) => other.isFile && code.includes(other.name)).map((other) => other.name);
      return expect(await errorsInBrowser(folder, name, others)).toEqual([]);
    }
    write("compiled.js", (await transform(code, { loader: "ts" })).code);
    const command = name.includes(".adapter.")
      ? `ringkit check ${name} --only properties --quick`
      : name.includes(".test.")
        ? `vitest run ${name}`
        : "node compiled.js";
    const { code: exitCode, output } = await sh(command);
    expect(exitCode, output).toBe(0);
  });

  test("its links lead somewhere", () => {
    const links = [
      ...read(page)
        .replace(/```[^]*?```/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ];
    const anchorsOf = (file) =>
      [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const broken = links.filter(([, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page;
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the table of clauses is what `npm run docs` writes", () => {
  expect(read("docs/contract.md")).toBe(withClauseTable(read("docs/contract.md")));
});
