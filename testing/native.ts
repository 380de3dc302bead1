import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, vi } from "vitest";

function isInstalled(need: string): boolean {
  return need.startsWith("/") ? existsSync(need) : spawnSync(need, ["--version"]).status === 0;
}

/** Whether tests that need these programs and files must be skipped. If so, it says which is missing. */
export function lacks(...needs: string[]): boolean {
  const isSupported = process.platform === "linux" && process.arch === "x64";
  const missing = isSupported ? ["cc", ...needs].find((need) => !isInstalled(need)) : "Linux x64";
  if (missing) console.warn(`Skipping tests of native rings, which need ${missing}.`);
  return missing !== undefined;
}

/** A folder for a test file's sources, and a function that writes one there. Settings that a test stubs end with it. */
export function scratchSources(): { folder: string; write(name: string, text: string): string } {
  const folder = mkdtempSync(join(tmpdir(), "ringkit-native-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  afterEach(() => void vi.unstubAllEnvs());
  return {
    folder,
    write(name, text) {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    },
  };
}
