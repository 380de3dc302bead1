import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NativeBuild } from "../../../spec/stage.js";
import { adapterFunctionsIn, importsOf } from "./assembly.js";
import { findBlindSpots } from "./blind-spots.js";
import type { CompiledAdapter } from "./compiled.js";
import { type BuiltRuntime, rustStandIn } from "./runtime.js";
import { allFinished, type BuildTool, runTool, wordsOf } from "./tools.js";

export type LinkedAdapter = Omit<NativeBuild, "koffi">;

const SYSTEM_LIBRARIES = ["-lm", "-ldl", "-lrt"];
const FLAGS = ["-shared", "-fPIC", "-pthread", "-Wl,-z,defs,-z,now,-z,relro,-z,noexecstack,--gc-sections,-Bsymbolic"];

/** A word in which the runtime keeps its record of the library, and a jump for each of Rust's locks. */
function glueFor(locks: readonly string[]): string {
  return [
    ".bss\n.balign 8\n.globl ringkit_library_record\nringkit_library_record: .zero 8\n.text",
    ...locks.map(rustStandIn),
    "",
  ].join("\n");
}

/** Links both builds to the runtime, and says what of the instrumented one cannot be seen. */
export async function link(
  compiled: CompiledAdapter,
  runtime: BuiltRuntime,
  linker: BuildTool,
  folder: string,
): Promise<LinkedAdapter> {
  const functions = adapterFunctionsIn(compiled.assemblies);
  const imports = importsOf(compiled.assemblies);
  const locks = imports.filter(rustStandIn);
  const replaced = {
    ...runtime.replaces,
    instrumented: [...runtime.replaces.instrumented, ...locks],
  };
  const [glue, exported] = [join(folder, "glue.s"), join(folder, "exported")];
  writeFileSync(glue, glueFor(locks));
  writeFileSync(exported, "{ global: ringkit_*; local: *; };");
  const needsLibatomic = imports.some((name) => /^__(tsan_atomic128|atomic_)/.test(name));
  const [instrumented, optimised] = await allFinished(
    (["instrumented", "optimised"] as const).map(async (build) => {
      const library = join(folder, `${build}.so`);
      await runTool(linker, [
        ...FLAGS,
        ...functions.map((name) => `-Wl,--undefined=${name}`),
        ...replaced[build].map((name) => `-Wl,--wrap=${name}`),
        "-Xlinker",
        `--version-script=${exported}`,
        "-o",
        library,
        compiled[build],
        glue,
        ...wordsOf("LDFLAGS"),
        runtime.library,
        ...SYSTEM_LIBRARIES,
        ...(needsLibatomic ? ["-latomic"] : []),
      ]);
      return library;
    }),
  );
  const blindSpots = await findBlindSpots(compiled, instrumented, replaced.instrumented);
  return { runtime: runtime.library, instrumented, optimised, functions, ...blindSpots };
}
