import { exec } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { inject } from "vitest";
import { ROOT } from "../../scripts/transpile.mjs";

export const installed = inject("installed");

/** A new folder with these files, in the project that has ringkit installed. */
export function workspace(files = {}, project = installed.project) {
  const folder = mkdtempSync(join(project, "work-"));
  const write = (name, contents) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);

  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|npm_(?!config))/.test(name));
  // The project's own commands come first; the checkout lends tools such as tsc.
  const PATH = [join(project, "node_modules/.bin"), join(ROOT, "node_modules/.bin"), process.env.PATH].join(delimiter);
  /** Runs a shell command there. `output` is standard output and standard error together. */
  const sh = (command, env = {}) =>
    new Promise((resolve) => {
      const options = {
        cwd: folder,
        env: { ...Object.fromEntries(inherited), PATH, NO_COLOR: "1", ...env },
        maxBuffer: 2 ** 26,
      };
      exec(command, options, (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, output: stdout + stderr }),
      );
    });
  return { folder, write, sh };
}

/** The command that type-checks files as a strict project would. */
export const TSC = "tsc --ignoreConfig --noEmit --strict --module nodenext --target es2022 --types node --skipLibCheck";
