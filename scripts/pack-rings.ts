// Packs ringkit-rings, the rings with no checker and no dependency: npm run pack:rings [-- FOLDER]
import { execFileSync, execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const RING_ENTRY = /^\.($|\/(audio|streams|ringkit\.h|package\.json|impls\/(?!adapters)))/;
const SHARED_FIELDS = ["version", "license", "type", "sideEffects", "engines", "main", "types"];

function manifestOf(root: Record<string, object>): object {
  const kept = (entries: object, prefix = ""): object =>
    Object.fromEntries(Object.entries(entries).filter(([name]) => RING_ENTRY.test(prefix + name)));
  return {
    name: "ringkit-rings",
    description: "ringkit's verified lock-free ring buffers for Node and browsers, with no dependency.",
    ...Object.fromEntries(SHARED_FIELDS.map((name) => [name, root[name]])),
    exports: kept(root.exports),
    typesVersions: { "*": kept(Reflect.get(root.typesVersions, "*"), "./") },
  };
}

/** The built rings, and the declarations that theirs lead to. */
function builtFiles(dist: string): Set<string> {
  const own = readdirSync(join(dist, "impls"), { recursive: true, encoding: "utf8" });
  const files = new Set(
    own
      .filter((file) => /\.(js|ts)$/.test(file) && !file.startsWith("adapters"))
      .map((file) => join(dist, "impls", file)),
  );
  for (const file of files) {
    const imports = file.endsWith(".d.ts")
      ? readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\..*?)\.js"/g)
      : [];
    for (const [, path] of imports) files.add(join(dirname(file), `${path}.d.ts`));
  }
  return files;
}

const destination = resolve(process.argv[2] ?? ".");
execFileSync(process.execPath, ["scripts/run.mjs", "build"], { stdio: ["ignore", 2, 2] });
const folder = mkdtempSync(join(tmpdir(), "ringkit-rings-"));
try {
  for (const file of [
    ...builtFiles("dist"),
    ...builtFiles("dist/cjs"),
    "dist/cjs/package.json",
    "impls/ringkit.h",
    "LICENSE",
  ]) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), readFileSync(file, "utf8").replace(/^\/\/# sourceMappingURL=.*\n/m, ""));
  }
  cpSync("packages/rings/README.md", join(folder, "README.md"));
  const manifest = manifestOf(JSON.parse(readFileSync("package.json", "utf8")));
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  const tarball = execSync("npm pack --silent", { cwd: folder, encoding: "utf8" }).trim();
  cpSync(join(folder, tarball), join(destination, tarball));
  console.log(join(destination, tarball));
} finally {
  rmSync(folder, { recursive: true });
}
