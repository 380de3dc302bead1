import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ROOT } from "../../scripts/transpile.mjs";

/** What a user's project would have installed besides ringkit. */
const BESIDE = ["ringbuf.js", "denque", "vitest", "@types/node"];
const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

function installInto(project, from) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "name": "app", "private": true, "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", from);
}

/** Packs a copy of the working tree, since packing builds, and installs it in an empty project outside the checkout. */
export function setup({ provide }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "ringkit-installed-")));
  const [repository, project] = [join(scratch, "repository"), join(scratch, "my app é")];
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  run(repository, "git", "init", "--quiet");
  run(repository, "git", "add", "--all");
  run(repository, "git", ...IDENTITY, "commit", "--quiet", "--message", "copy");

  symlinkSync(join(ROOT, "node_modules"), join(repository, "node_modules"));
  const tarball = join(repository, run(repository, "npm", "pack", "--silent").trim().split("\n").at(-1));
  installInto(project, tarball);
  for (const name of BESIDE) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(project, "node_modules", name));
  }
  provide("installed", { scratch, repository, tarball, project });
  return () => rmSync(scratch, { recursive: true, force: true });
}
