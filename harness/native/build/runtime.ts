import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cached } from "./cache.js";
import { allFinished, type BuildTool, runTool, symbolLister, versionOf } from "./tools.js";

/** The compiled runtime, and the functions of the C and C++ libraries that it stands in for. */
export interface BuiltRuntime {
  readonly library: string;
  readonly replaces: Readonly<Record<"instrumented" | "optimised", readonly string[]>>;
}

const SOURCES = fileURLToPath(new URL("../runtime/", import.meta.url));
/** The optimised build takes only these files' wrappers, and so keeps the real copies, locks and clocks. */
const IN_BOTH_BUILDS = ["call.c", "crashes.c", "heap.c", "library.c", "threads.c"];
/** For any other file the compiler's time counts for more than its own. */
const OFTEN_RUN = ["accesses.c", "atomics.c", "call.c", "heap.c"];
const FLAGS = ["-x", "c", "-std=gnu11", "-w", "-fPIC", "-fvisibility=hidden", "-fcf-protection=none", "-fexceptions"];

/** The slow paths of Rust's locks, which are not instrumented and whose names end in a hash, and the runtime's own. */
const RUST_LOCKS: readonly [RegExp, string][] = [
  [/3std3sys.*5mutex.*5Mutex14lock_contended/, "ringkit_rust_lock"],
  [/3std.*7Condvar10notify_one/, "ringkit_rust_notify_one"],
  [/3std.*7Condvar10notify_all/, "ringkit_rust_notify_all"],
  [/3std3sys.*7Condvar4wait(?!_)/, "ringkit_rust_wait"],
  [/3std3sys.*7Condvar12wait_timeout/, "ringkit_rust_wait_timeout"],
  [/3std3sys.*4once.*4Once4call/, "ringkit_rust_once"],
];

/** The assembly that takes the place of a function of Rust's library, if the runtime has its own. */
export function rustStandIn(name: string): string | undefined {
  const [, own] = RUST_LOCKS.find(([pattern]) => pattern.test(name)) ?? [];
  // The runtime's Once takes the original as a sixth argument.
  const original = own === "ringkit_rust_once" ? `movq __real_${name}@GOTPCREL(%rip), %r9; ` : "";
  return own && `.globl __wrap_${name}\n__wrap_${name}: ${original}jmp ${own}@PLT`;
}

export async function buildRuntime(compiler: BuildTool): Promise<BuiltRuntime> {
  const names = readdirSync(SOURCES).sort();
  const { result } = await cached<BuiltRuntime>(
    [SOURCES, names, FLAGS, OFTEN_RUN, await versionOf(compiler)],
    async (folder) => {
      const objects = await allFinished(
        names
          .filter((name) => name.endsWith(".c"))
          .map(async (name) => {
            const object = join(folder, `${name}.o`);
            await runTool(compiler, [
              ...FLAGS,
              OFTEN_RUN.includes(name) ? "-O1" : "-O0",
              "-c",
              join(SOURCES, name),
              "-o",
              object,
            ]);
            return object;
          }),
      );
      const library = join(folder, "runtime.so");
      // It installs signal handlers, so it must stay when the thread that loaded it ends.
      await runTool(compiler, [
        "-shared",
        "-Wl,-z,nodelete",
        ...objects,
        "-o",
        library,
        "-ldl",
        "-lm",
        "-lrt",
        "-pthread",
      ]);
      const symbols = await runTool(symbolLister(), ["--defined-only", "--print-file-name", ...objects]);
      const wraps = [...symbols.matchAll(/([^/]+)\.o:\w+ T __wrap_(\w+)$/gm)];
      const replaces = {
        instrumented: wraps.map(([, , symbol]) => symbol),
        optimised: wraps.flatMap(([, name, symbol]) => (IN_BOTH_BUILDS.includes(name) ? [symbol] : [])),
      };
      return { result: { library, replaces }, inputs: names.map((name) => join(SOURCES, name)) };
    },
  );
  return result;
}
