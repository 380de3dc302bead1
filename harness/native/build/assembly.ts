/** Leaves out the functions that the linker dropped: a crate holds much that an adapter never calls. */
export function withOnly(kept: ReadonlySet<string>, assembly: string): string {
  let isDropped = false;
  const lines = assembly.split("\n").filter((line) => {
    const [, name] = /^\s*\.type\s+([\w.$]+),\s*@function/.exec(line) ?? [];
    if (name) isDropped = !kept.has(name);
    return !isDropped || /^\s*\.file/.test(line);
  });
  return lines.join("\n");
}

function captured(assemblies: readonly string[], pattern: RegExp): Set<string> {
  return new Set(assemblies.flatMap((text) => [...text.matchAll(pattern)].map(([, name]) => name)));
}

export function adapterFunctionsIn(assemblies: readonly string[]): string[] {
  return [...captured(assemblies, /^\s*\.globl\s+(ringkit_\w+)/gm)];
}

/** What is used there and defined elsewhere: functions that are called or put in a table, and variables. */
export function importsOf(assemblies: readonly string[]): string[] {
  const defined = captured(assemblies, /^\s*(?:\.(?:set|l?comm)\s+)?([\w.$]+)(?::|,| =)/gm);
  const used = [
    ...captured(assemblies, /([\w.$]+)@(?:PLT|GOTPCREL)/g),
    ...captured(assemblies, /^\s*(?:\.quad|callq?|jmpq?)\s+([A-Za-z_][\w.$]*)\s*$/gm),
  ];
  return [...new Set(used)].filter((name) => !defined.has(name));
}

/** The names that are certainly those of functions. */
export function calledIn(assemblies: readonly string[]): Set<string> {
  return captured(assemblies, /^\s*(?:call|jmp)q?\s+\*?([\w.$]+)/gm);
}
