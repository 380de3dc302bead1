// A source file as a flat list of syntax nodes, each of which knows its parent.
import { readFileSync } from "node:fs";
import { parse } from "@babel/parser";

/** As much of Babel's nodes as is used here. A field is there only on the types of node that have it. */
export interface SyntaxNode {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly loc: Readonly<Record<"start" | "end", LineAndColumn>>;
  readonly parent: SyntaxNode;
  readonly name?: string;
  readonly id?: SyntaxNode;
  readonly key?: SyntaxNode;
  readonly callee?: SyntaxNode;
  readonly object?: SyntaxNode;
  readonly property?: SyntaxNode;
  readonly test?: SyntaxNode;
  readonly consequent?: SyntaxNode;
  readonly body?: SyntaxNode | SyntaxNode[];
  readonly params?: readonly SyntaxNode[];
  readonly arguments?: readonly SyntaxNode[];
}

export interface LineAndColumn {
  readonly line: number;
  readonly column: number;
}

export interface ParsedFile {
  readonly file: string;
  readonly text: string;
  readonly nodes: readonly SyntaxNode[];
  textOf(node: SyntaxNode): string;
}

export type MutantFamily = "stryker" | "plain" | "publish" | "notify";

/** Puts `code` in the place of `node`. A mutant's name shows `original → shown`. */
export interface SourceEdit {
  readonly family: MutantFamily;
  readonly node: SyntaxNode;
  readonly code: string;
  readonly original?: string;
  readonly shown: string;
}

function* descend(node: object, parent?: object): Generator<SyntaxNode> {
  const children = Object.values(node).flat();
  yield Object.assign(node, { parent }) as SyntaxNode;
  for (const child of children) if (typeof child?.type === "string") yield* descend(child, node);
}

export function readSource(file: string): ParsedFile {
  const text = readFileSync(file, "utf8");
  const { program } = parse(text, { sourceType: "module", plugins: ["typescript"], attachComment: false });
  return { file, text, nodes: [...descend(program)], textOf: ({ start, end }) => text.slice(start, end) };
}

/** A node and all that it is inside, outermost first. */
export function lineage(node: SyntaxNode | undefined): SyntaxNode[] {
  return node ? [...lineage(node.parent), node] : [];
}

function nameOf({ type, id, key, parent }: SyntaxNode): string | undefined {
  const isTopLevel = type === "VariableDeclarator" && lineage(parent).every((each) => !each.params);
  if (isTopLevel || /^(Class|Function)Declaration$/.test(type)) return id?.name;
  if (/^Class(Private)?(Method|Property)$|^ObjectMethod$/.test(type)) return key?.id ? `#${key.id.name}` : key?.name;
  return undefined;
}

/** The declaration that a node is in, such as `Storage.#runIn`. */
export function ownerOf(node: SyntaxNode): string {
  return lineage(node).map(nameOf).filter(Boolean).join(".");
}

/** The statements of a block. */
export function statementsOf({ body }: SyntaxNode): SyntaxNode[] {
  return Array.isArray(body) ? body : [];
}

/** The name of the function or method that a node calls, if it is a call. */
export function calleeOf({ type, callee }: SyntaxNode): string | undefined {
  return type === "CallExpression" ? (callee?.name ?? callee?.property?.name ?? callee?.property?.id?.name) : undefined;
}
