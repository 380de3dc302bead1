import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { findBrowser } from "./find.js";
import { launchBrowser } from "./launch.js";
import { findPackagedChromium, preparePackagedChromium } from "./packaged.js";

vi.mock("./packaged.js", { spy: true });

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ringkit-browser-"));
  vi.stubEnv("RINGKIT_BROWSER", "");
});
afterEach(() => {
  rmSync(folder, { recursive: true });
  vi.unstubAllEnvs();
  vi.doUnmock("playwright-core");
});

function program(name, script = "") {
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return join(folder, name);
}

function fakePackage(script) {
  const root = join(folder, "node_modules/@sparticuz/chromium");
  mkdirSync(join(root, "bin"), { recursive: true });
  writeFileSync(join(root, "package.json"), '{ "version": "1.2.3" }');
  writeFileSync(join(root, "bin/chromium.br"), brotliCompressSync(`#!/bin/sh\n${script}\n`));
  for (const name of ["al2023", "fonts", "swiftshader"]) {
    writeFileSync(join(folder, name), name);
    const archive = execFileSync("tar", ["-cf", "-", name], { cwd: folder });
    writeFileSync(join(root, `bin/${name}.tar.br`), brotliCompressSync(archive));
  }
  return root;
}

test("RINGKIT_BROWSER comes first, as a path or a command, and then PATH", async () => {
  const [installed, chosen] = [program("google-chrome"), program("mine")];
  vi.stubEnv("PATH", folder);
  expect((await findBrowser()).path).toBe(installed);
  for (const given of [chosen, "mine"]) {
    vi.stubEnv("RINGKIT_BROWSER", given);
    expect((await findBrowser()).path).toBe(chosen);
  }
});

test("a RINGKIT_BROWSER that is no program is an error, not a reason to use another", async () => {
  vi.stubEnv("RINGKIT_BROWSER", folder);
  await expect(findBrowser()).rejects.toThrow(/RINGKIT_BROWSER must name a browser's executable, got .*no program/);
});

test.runIf(process.platform === "linux")("with no browser, the error says how to get one", async () => {
  vi.stubEnv("PATH", folder);
  vi.mocked(findPackagedChromium).mockReturnValueOnce(undefined);
  await expect(findBrowser()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(/No browser was found.*RINGKIT_BROWSER.*npm install/),
  });
});

test("a browser that does not start is named, with what it printed", async () => {
  vi.stubEnv("RINGKIT_BROWSER", program("broken", "echo no libnss3 here >&2; exit 127"));
  await expect(launchBrowser()).rejects.toThrow(/broken did not start: .+\n.*Set RINGKIT_BROWSER/);
});

test("with no playwright-core, the error says how to get it", async () => {
  vi.doMock("playwright-core", () => Promise.reject(new Error("not installed")));
  await expect(launchBrowser()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining("npm install --save-dev playwright-core"),
  });
});

test("two that unpack the package at once both get a whole browser", async () => {
  const root = fakePackage("exit 0");
  const [first, second] = await Promise.all([preparePackagedChromium(root), preparePackagedChromium(root)]);
  expect(first).toEqual(second);
  expect(first.environment.LD_LIBRARY_PATH).toBeUndefined();
  expect(readFileSync(join(dirname(first.path), "swiftshader"), "utf8")).toBe("swiftshader");
  expect(readdirSync(join(folder, "node_modules/.cache/ringkit"))).toEqual(["chromium-1.2.3"]);
});

test("the package's libraries are used where the browser does not start without them", async () => {
  const { path, environment } = await preparePackagedChromium(fakePackage("exit 127"));
  expect(environment.LD_LIBRARY_PATH).toContain(join(dirname(path), "lib"));
});

test("a damaged package leaves nothing that a later run would take for a browser", async () => {
  const root = fakePackage("exit 0");
  writeFileSync(join(root, "bin/fonts.tar.br"), brotliCompressSync("not an archive".repeat(100)));
  await expect(preparePackagedChromium(root)).rejects.toThrow();
  expect(readdirSync(join(folder, "node_modules/.cache/ringkit"))).toEqual([]);
});
