import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeCommonJs } from "./common-js.mjs";
import { ROOT, transpile } from "./transpile.mjs";

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
await transpile();
execFileSync(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "tsconfig.build.json"], {
  cwd: ROOT,
  stdio: "inherit",
});
await writeCommonJs(join(ROOT, "dist"));
chmodSync(join(ROOT, "dist/cli/main.js"), 0o755);
