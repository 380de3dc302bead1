import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { findBrowser } from "./find.js";
import { launchBrowser } from "./launch.js";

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

test("RINGKIT_BROWSER comes first, as a path or a command, and then PATH", () => {
  const [installed, chosen] = [program("google-chrome"), program("mine")];
  vi.stubEnv("PATH", folder);
  expect(findBrowser()).toBe(installed);
  for (const given of [chosen, "mine"]) {
    vi.stubEnv("RINGKIT_BROWSER", given);
    expect(findBrowser()).toBe(chosen);
  }
});

test("a RINGKIT_BROWSER that is no program is an error, not a reason to use another", () => {
  vi.stubEnv("RINGKIT_BROWSER", folder);
  expect(findBrowser).toThrow(/RINGKIT_BROWSER must name a browser's executable, got .*no program/);
});

test.runIf(process.platform === "linux")("with no browser, the error says how to get one", async () => {
  vi.stubEnv("PATH", folder);
  await expect(launchBrowser()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(/No browser was found.*apt-get install chromium.*RINGKIT_BROWSER/),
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
