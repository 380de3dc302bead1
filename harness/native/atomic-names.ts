import { existsSync, readFileSync } from "node:fs";
import type { SourceLocation } from "../../spec/results.js";

/** `head.load(` or `atomic_load(&ring->head`. */
const ATOMIC_VARIABLE =
  /(\w+)(?:\.0)?(?:\.|->)(?:load|store|swap|exchange|fetch_\w+|compare_exchange\w*)\s*\(|\b(?:__)?(?:atomic|sync)_\w+\s*\(\s*&[\w.>-]*?(\w+)\s*[,)]/g;

/** The name of the atomic variable that a line uses, if it spells out just one use. */
function variableAt({ file, line }: SourceLocation): string | undefined {
  const text = existsSync(file) ? (readFileSync(file, "utf8").split("\n")[line - 1] ?? "") : "";
  const uses = [...text.replace(/\/\/.*/, "").matchAll(ATOMIC_VARIABLE)];
  return uses.length === 1 ? (uses[0][1] ?? uses[0][2]) : undefined;
}

/** Names atomic variables as the source does, where there is no doubt: a wrong name is worse than an offset. */
export class AtomicNames {
  /** For each line, the name that it spells, and the offsets that each place in its compiled code has used. */
  readonly #lines = new Map<string, { name: string | undefined; sites: Map<string, Set<number>> }>();

  noteAtomic(offset: number, location: SourceLocation, site: string): void {
    const key = `${location.file}:${location.line}`;
    const line = this.#lines.get(key) ?? { name: variableAt(location), sites: new Map() };
    line.sites.set(site, (line.sites.get(site) ?? new Set()).add(offset));
    this.#lines.set(key, line);
  }

  at(offset: number): string | undefined {
    const names = new Set<string>();
    for (const { name, sites } of this.#lines.values()) {
      // A line whose code also uses another word has an access that it does not spell out.
      if (name && [...sites.values()].every((offsets) => offsets.has(offset))) names.add(name);
    }
    return names.size === 1 ? [...names][0] : undefined;
  }
}
