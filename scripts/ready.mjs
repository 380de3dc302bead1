// Lets `npm start` and `npm test` work in a fresh clone: installs, which also builds, unless that has been done.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url);
// Standard output is left to the command that follows, which may be writing JSON.
const run = (command) => execSync(command, { cwd: root, stdio: ["ignore", 2, 2] });

if (!existsSync(new URL("node_modules/.package-lock.json", root))) run("npm ci --include=dev");
if (!existsSync(new URL("dist/cli/api.d.ts", root))) run("npm run build");
