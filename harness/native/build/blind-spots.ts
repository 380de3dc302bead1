import type { NativeBuild } from "../../../spec/stage.js";
import { importsOf, unreportedAssembly, withOnly } from "./assembly.js";
import type { CompiledAdapter } from "./compiled.js";
import { demangler, runTool, symbolLister } from "./tools.js";

/** They synchronise threads, and the runtime does not stand in for them. */
const UNSEEN_LOCKS =
  /^pthread_(rwlock_\w+lock|barrier_wait|create)$|3std.*(6RwLock|7Condvar12wait_timeout|6thread.*4park)/;
const OF_THE_LANGUAGE = /^(__(?!atomic)|_Unwind|rust_|_GLOBAL)/;
const OF_RUST = /^(_R|_ZN.*17h[0-9a-f]{16}E)/;
/** Parts of the C++ library that hand out no memory of their own. */
const ALLOCATES_NOTHING = /__throw_|ios_base4Init|condition_variable|terminate|^_ZT[IVS]|^_ZSt7nothrow/;

/** Those of the imports that a linked library takes from the system, each with the version that it asks for. */
async function systemImports(library: string): Promise<Map<string, string>> {
  const symbols = await runTool(symbolLister(), ["--dynamic", "--undefined-only", "--with-symbol-versions", library]);
  return new Map(
    [...symbols.matchAll(/ (\S+?)@+((?:GLIBC|GCC|CXXABI)\S*)$/gm)].map(([, name, version]) => [name, version]),
  );
}

/** The assembly of the functions that are in the library. All of it, if the library has lost its symbols. */
async function linkedAssemblies({ assemblies }: CompiledAdapter, library: string): Promise<readonly string[]> {
  const symbols = await runTool(symbolLister(), ["--defined-only", library]);
  const kept = new Set([...symbols.matchAll(/ (\S+)$/gm)].map(([, name]) => name));
  return kept.has("ringkit_library_record") && /^\w+ t /m.test(symbols)
    ? assemblies.map((text) => withOnly(kept, text))
    : assemblies;
}

async function uninstrumentedCall(name: string | undefined): Promise<string | undefined> {
  if (name === undefined) return undefined;
  const readable = await runTool(demangler(), [name]).catch(() => name);
  return `calls ${readable.trim()}, which was built without instrumentation`;
}

/**
 * What an instrumented library does that the runtime is not told of.
 *
 * @param replaced The functions that the runtime stands in for.
 */
export async function findBlindSpots(
  compiled: CompiledAdapter,
  library: string,
  replaced: readonly string[],
): Promise<Pick<NativeBuild, "mayHoldForeignMemory" | "unobservable">> {
  const assemblies = await linkedAssemblies(compiled, library);
  const system = await systemImports(library);
  const imports = importsOf(assemblies).filter((name) => !replaced.includes(name));
  const foreign = imports.filter((name) => !system.has(name) && !OF_THE_LANGUAGE.test(name) && !OF_RUST.test(name));
  const allocates = (name: string): boolean =>
    name === "__cxa_allocate_exception" ||
    ((system.get(name) ?? "").startsWith("GLIBCXX") && !ALLOCATES_NOTHING.test(name));
  return {
    mayHoldForeignMemory: foreign.length > 0 || imports.some(allocates),
    unobservable:
      assemblies.map(unreportedAssembly).find(Boolean) ??
      compiled.unobservable ??
      (await uninstrumentedCall(foreign[0] ?? imports.find((name) => UNSEEN_LOCKS.test(name)))),
  };
}
