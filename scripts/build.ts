// Adds to the freshly compiled `dist/` what a package needs: declarations, and entry points for `require`.
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { resolve } from "node:path";
import { writeCommonJs } from "./common-js.js";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
await writeCommonJs(resolve("dist"));
chmodSync("dist/cli/main.js", 0o755);
