// Stryker's mutations, as edits of the text. Its own way, a switch round every mutant, would change what the explorer
// and the allocation meter see.
import { Instrumenter } from "@stryker-mutator/instrumenter";
import type { LineAndColumn, ParsedFile, SourceEdit } from "./syntax.js";

type Logger = ConstructorParameters<typeof Instrumenter>[0];
const SILENT = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false } as unknown as Logger;
const OPTIONS = { plugins: null, excludedMutations: [], ignorers: [] };

const isAt = (position: LineAndColumn, { line, column }: LineAndColumn): boolean =>
  position.line === line + 1 && position.column === column;

export async function strykerEdits({ file, text, nodes }: ParsedFile): Promise<SourceEdit[]> {
  const { mutants } = await new Instrumenter(SILENT).instrument([{ name: file, content: text, mutate: true }], OPTIONS);
  return mutants.map(({ location: { start, end }, replacement }) => {
    const node = nodes.findLast(({ loc }) => isAt(loc.start, start) && isAt(loc.end, end));
    if (!node) throw new Error(`${file}:${start.line + 1}: Stryker mutates something that is no syntax node.`);
    // Stryker replaces a node of the tree, whatever the precedence of the operators round it.
    const code = /Statement$|^SwitchCase$/.test(node.type) ? replacement : `(${replacement})`;
    return { family: "stryker", node, code, shown: replacement };
  });
}
