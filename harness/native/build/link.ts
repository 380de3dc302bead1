import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NativeBuild } from "../../../spec/stage.js";
import { adapterFunctionsIn, importsOf } from "./assembly.js";
import { findBlindSpots } from "./blind-spots.js";
import type { CompiledAdapter } from "./compiled.js";
import { whyNotProbed } from "./probes.js";
import { type BuiltRuntime, rustStandIn } from "./runtime.js";
import { type CallStubs, stubsFor } from "./stubs.js";
import { allFinished, type BuildTool, runTool, symbolRenamer, wordsOf } from "./tools.js";

export type LinkedAdapter = Omit<NativeBuild, "koffi">;

const SYSTEM_LIBRARIES = ["-lm", "-ldl", "-lrt"];
const FLAGS = ["-shared", "-fPIC", "-pthread", "-Wl,-z,defs,-z,now,-z,relro,-z,noexecstack,--gc-sections,-Bsymbolic"];

/** A word in which the runtime keeps its record of the library, a local name for it, and a jump for each of Rust's locks. */
function glueFor(locks: readonly string[]): string {
  return [
    ".bss\n.balign 8\n.globl ringkit_library_record\nringkit_library_record:\nringkit_glue: .zero 8\n.text",
    ...locks.map(rustStandIn),
    "",
  ].join("\n");
}

/** Makes the objects call the stubs, and gives the file that holds those. Calls from other code stay as they are. */
async function redirectCalls(objects: readonly string[], stubs: CallStubs, folder: string): Promise<string> {
  const [source, names] = [join(folder, "stubs.s"), join(folder, "renamed")];
  writeFileSync(source, stubs.assembly);
  writeFileSync(names, stubs.renamed.map(([from, to]) => `${from} ${to}\n`).join(""));
  for (const object of objects) await runTool(symbolRenamer(), [`--redefine-syms=${names}`, object]);
  return source;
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
  const linkBuild = async (build: keyof typeof replaced, objects: readonly string[]): Promise<string> => {
    const library = join(folder, `${build}.so`);
    await runTool(linker, [
      ...FLAGS,
      ...functions.map((name) => `-Wl,--undefined=${name}`),
      ...replaced[build].map((name) => `-Wl,--wrap=${name}`),
      "-Xlinker",
      `--version-script=${exported}`,
      "-o",
      library,
      glue,
      ...objects,
      ...wordsOf("LDFLAGS"),
      runtime.library,
      ...SYSTEM_LIBRARIES,
      ...(needsLibatomic ? ["-latomic"] : []),
    ]);
    return library;
  };
  const objects = [...compiled.instrumented, ...(compiled.support ? [compiled.support] : [])];
  const [instrumented, optimised] = await allFinished([
    linkBuild("instrumented", objects),
    linkBuild("optimised", [compiled.optimised]),
  ]);
  // Only the linked library tells which imports are functions, and whose.
  const { unseen, mayHoldForeignMemory } = await findBlindSpots(
    compiled.assemblies,
    instrumented,
    replaced.instrumented,
  );
  if (unseen.length > 0) {
    const stubs = await redirectCalls(compiled.instrumented, stubsFor(unseen, functions), folder);
    await linkBuild("instrumented", [stubs, ...objects]);
  }
  const unobservable = compiled.unobservable ?? compiled.assemblies.map(whyNotProbed).find(Boolean);
  return { runtime: runtime.library, instrumented, optimised, functions, mayHoldForeignMemory, unobservable };
}
