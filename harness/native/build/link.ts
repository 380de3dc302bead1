import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NativeBuild } from "../../../spec/stage.js";
import { adapterFunctionsIn, importsOf, unreportedAssembly } from "./assembly.js";
import type { CompiledAdapter } from "./compiled.js";
import type { BuiltRuntime } from "./runtime.js";
import { allFinished, type BuildTool, runTool, symbolLister, wordsOf } from "./tools.js";

/** The slow paths of Rust's Mutex and Condvar, whose names end in a hash, and what the runtime has for each. */
const RUST_LOCKS: readonly [RegExp, string][] = [
  [/3std3sys.*5mutex.*5Mutex14lock_contended/, "ringkit_rust_lock"],
  [/3std.*7Condvar10notify_one/, "ringkit_rust_notify_one"],
  [/3std.*7Condvar10notify_all/, "ringkit_rust_notify_all"],
  [/3std3sys.*7Condvar4wait(?!_)/, "ringkit_rust_wait"],
];
/** They synchronise threads, and the runtime does not stand in for them. */
const UNSEEN_LOCKS =
  /^pthread_(rwlock_\w+lock|barrier_wait|create)$|3std.*(6RwLock|7Condvar12wait_timeout|6thread.*4park)/;
const OF_THE_LANGUAGE = /^(__(?!atomic)|_Unwind|rust_|_GLOBAL)/;
const OF_RUST = /^(_R|_ZN.*17h[0-9a-f]{16}E)/;
/** Parts of the C++ library that hand out no memory of their own. */
const ALLOCATES_NOTHING = /__throw_|ios_base4Init|condition_variable|terminate|^_ZT[IVS]|^_ZSt7nothrow/;
const SYSTEM_LIBRARIES = ["-lm", "-ldl", "-lrt"];
const FLAGS = ["-shared", "-fPIC", "-pthread", "-Wl,-z,defs,-z,now,-z,relro,-z,noexecstack,--gc-sections,-Bsymbolic"];

/** A word in which the runtime keeps its record of the library, and a jump for each of Rust's locks. */
function glueFor(locks: readonly (readonly [string, string])[]): string {
  return [
    ".bss\n.balign 8\n.globl ringkit_library_record\nringkit_library_record: .zero 8\n.text",
    ...locks.map(([name, own]) => `.globl __wrap_${name}\n__wrap_${name}: jmp ${own}@PLT`),
    "",
  ].join("\n");
}

/** Those of the imports that a linked library takes from the system, each with the version that it asks for. */
async function systemImports(library: string): Promise<Map<string, string>> {
  const symbols = await runTool(symbolLister(), ["--dynamic", "--undefined-only", "--with-symbol-versions", library]);
  return new Map(
    [...symbols.matchAll(/ (\S+?)@+((?:GLIBC|GCC|CXXABI)\S*)$/gm)].map(([, name, version]) => [name, version]),
  );
}

/** Links both builds to the runtime, and says what of the instrumented one cannot be seen. */
export async function link(
  compiled: CompiledAdapter,
  runtime: BuiltRuntime,
  linker: BuildTool,
  folder: string,
): Promise<NativeBuild> {
  const functions = adapterFunctionsIn(compiled.assemblies);
  const imports = importsOf(compiled.assemblies);
  const locks = imports.flatMap((name) =>
    RUST_LOCKS.flatMap(([pattern, own]) => (pattern.test(name) ? [[name, own] as const] : [])),
  );
  const replaced = {
    ...runtime.replaces,
    instrumented: [...runtime.replaces.instrumented, ...locks.map(([name]) => name)],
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
  const system = await systemImports(instrumented);
  const others = imports.filter((name) => !replaced.instrumented.includes(name));
  const foreign = others.filter((name) => !system.has(name) && !OF_THE_LANGUAGE.test(name) && !OF_RUST.test(name));
  const [unseen] = [...foreign, ...others.filter((name) => UNSEEN_LOCKS.test(name))];
  const allocates = (name: string): boolean =>
    name === "__cxa_allocate_exception" ||
    ((system.get(name) ?? "").startsWith("GLIBCXX") && !ALLOCATES_NOTHING.test(name));
  return {
    runtime: runtime.library,
    instrumented,
    optimised,
    functions,
    mayHoldForeignMemory: foreign.length > 0 || others.some(allocates),
    unobservable:
      compiled.assemblies.map(unreportedAssembly).find(Boolean) ??
      compiled.unobservable ??
      (unseen && `calls ${unseen}, which was built without instrumentation`),
  };
}
