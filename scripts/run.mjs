// @ts-check
// Runs scripts/NAME.ts, in a fresh clone too: node scripts/run.mjs NAME [ARGUMENT...]
// It first installs and builds whatever is missing or stale. With no name, that is all it does.
import { execSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const [name] = process.argv.splice(2, 1);
if (name && !existsSync(`scripts/${name}.ts`)) {
  console.error(`There is no script scripts/${name}.ts.`);
  process.exit(2);
}

/**
 * Standard output is left to the script, which may be writing JSON.
 *
 * @param {string} command
 */
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (name === "build") rmSync("dist", { recursive: true, force: true });
else if (!existsSync("node_modules/.package-lock.json")) run("npm ci --include=dev");
if (name !== "build" && !existsSync("dist/cli/api.d.ts")) run("npm run build");

const { isStale, transpile } = await import("./transpile.mjs");
if (isStale()) await transpile();
if (name) await import(`../dist/scripts/${name}.js`);
