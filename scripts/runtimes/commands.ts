// The runtimes that run the command itself. All but this one come from npm.
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CheckReport } from "../../spec/results.js";
import { type Runtime, resultOf } from "./result.js";

const FOLDER = ".measurements/runtimes";

const stressingWith =
  (name: string, program: string, flags: string[]): Runtime =>
  async (rings) => {
    const args = [...flags, "dist/cli/main.js", "stress", ...rings.map(({ argument }) => argument), "--json"];
    const { stdout, stderr } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 26 });
    if (!stdout) throw new Error(`${name} gave no report:\n${stderr}`);
    const version = /\d+\.\d+\.\d+/.exec(execFileSync(program, ["--version"], { encoding: "utf8" }))?.[0];
    const results = (JSON.parse(stdout) as CheckReport).rings.map((ring) => resultOf(ring.name, ring.checks));
    return { version: `${name} ${version}`, results };
  };

export function commands(): Runtime[] {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, "package.json"), JSON.stringify({ dependencies: { node: "24", bun: "1", deno: "2" } }));
  execSync("npm install --no-audit --prefer-offline", { cwd: FOLDER, stdio: ["ignore", 2, 2] });
  const installed = (name: string): string => resolve(FOLDER, "node_modules/.bin", name);
  return [
    stressingWith("Node", process.execPath, []),
    stressingWith("Node", installed("node"), []),
    stressingWith("Bun", installed("bun"), []),
    stressingWith("Deno", installed("deno"), ["run", "--allow-all"]),
  ];
}
