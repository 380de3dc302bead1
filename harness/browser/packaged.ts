import { execFile } from "node:child_process";
import { createReadStream, createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { createBrotliDecompress } from "node:zlib";

/** A browser that is ready to be started. */
export interface Executable {
  readonly path: string;
  /** Variables that it needs, beyond this process's own. */
  readonly environment: Readonly<Record<string, string>>;
}

const run = promisify(execFile);

const PACKAGE = "@sparticuz/chromium";
const FONT_CONFIGURATION = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>`;

/** The folder of @sparticuz/chromium, if this project or ringkit has it and it runs here. */
export function findPackagedChromium(): string | undefined {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  return [join(process.cwd(), "package.json"), import.meta.url]
    .flatMap((from) => createRequire(from).resolve.paths(PACKAGE) ?? [])
    .map((modules) => join(modules, PACKAGE))
    .find((folder) => existsSync(join(folder, "bin/chromium.br")));
}

function decompress(file: string, target: string): Promise<void> {
  const decompressor = createBrotliDecompress({ chunkSize: 2 ** 21 });
  return pipeline(createReadStream(file), decompressor, createWriteStream(target, { mode: 0o755 }));
}

async function extract(archive: string, folder: string): Promise<void> {
  await decompress(archive, join(folder, "archive.tar"));
  await run("tar", ["-x", "--no-same-owner", "-f", "archive.tar"], { cwd: folder });
  await rm(join(folder, "archive.tar"));
}

/**
 * The package's own unpacking writes in place, so a second process, or the run after an interrupted one, starts half a
 * file. This one renames a finished folder.
 */
async function unpack(archives: string, folder: string): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const draft = await mkdtemp(`${folder}-`);
  try {
    await decompress(join(archives, "chromium.br"), join(draft, "chromium"));
    for (const name of ["al2023", "fonts", "swiftshader"]) await extract(join(archives, `${name}.tar.br`), draft);
    await writeFile(join(draft, "fonts.conf"), FONT_CONFIGURATION);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

function startsUnaided(path: string): Promise<boolean> {
  return run(path, ["--version"]).then(
    () => true,
    () => false,
  );
}

/** Unpacks the package once, into `node_modules/.cache`. Its libraries and fonts are used where the system has none. */
export async function preparePackagedChromium(packageFolder: string): Promise<Executable> {
  const { version } = JSON.parse(await readFile(join(packageFolder, "package.json"), "utf8")) as { version: string };
  const folder = join(packageFolder, "../../.cache/ringkit", `chromium-${version}`);
  if (!existsSync(folder)) await unpack(join(packageFolder, "bin"), folder);
  const path = join(folder, "chromium");
  const libraries = [join(folder, "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return {
    path,
    environment: {
      ...((await startsUnaided(path)) ? {} : { LD_LIBRARY_PATH: libraries }),
      ...(existsSync("/etc/fonts/fonts.conf") ? {} : { FONTCONFIG_PATH: folder }),
    },
  };
}
