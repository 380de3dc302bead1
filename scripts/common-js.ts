import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { pathToFileURL } from "node:url";

/**
 * Writes `dist/cjs/`, the entry points for `require`. Each hands over the ES module, so there is one copy of the code.
 * TypeScript takes a declaration's module kind from its folder, so the declarations are copied there.
 */
export async function writeCommonJs(dist: string): Promise<void> {
  const target = join(dist, "cjs");
  for (const folder of readdirSync(dist).filter((name) => name !== "scripts")) {
    cpSync(join(dist, folder), join(target, folder), {
      recursive: true,
      filter: (path) => path.endsWith(".d.ts") || statSync(path).isDirectory(),
    });
  }
  writeFileSync(join(target, "package.json"), '{ "type": "commonjs", "sideEffects": false }\n');

  const { exports }: { exports: Record<string, { require?: string }> } = JSON.parse(
    readFileSync(join(dist, "../package.json"), "utf8"),
  );
  for (const entry of Object.values(exports).flatMap((paths) => paths.require?.replace("./dist/cjs/", "") ?? [])) {
    const names = Object.keys(await import(pathToFileURL(join(dist, entry)).href));
    const lines = [
      `const all = require("${posix.relative(posix.dirname(`cjs/${entry}`), entry)}");`,
      ...names.map((name) => `exports.${name} = all.${name};`),
    ];
    mkdirSync(dirname(join(target, entry)), { recursive: true });
    writeFileSync(join(target, entry), `${lines.join("\n")}\n`);
  }
}
