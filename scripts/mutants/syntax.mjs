// A source file as a flat list of syntax nodes, each of which knows its parent.
import { readFileSync } from "node:fs";
import { parse } from "@babel/parser";

function* descend(node, parent) {
  const children = Object.values(node).flat();
  yield Object.assign(node, { parent });
  for (const child of children) if (typeof child?.type === "string") yield* descend(child, node);
}

export function readSource(file) {
  const text = readFileSync(file, "utf8");
  const { program } = parse(text, { sourceType: "module", plugins: ["typescript"], attachComment: false });
  return { file, text, nodes: [...descend(program)], textOf: ({ start, end }) => text.slice(start, end) };
}

/** A node and all that it is inside, outermost first. */
export function lineage(node) {
  return node ? [...lineage(node.parent), node] : [];
}

function nameOf({ type, id, key, parent }) {
  const isTopLevel = type === "VariableDeclarator" && lineage(parent).every((each) => !each.params);
  if (isTopLevel || /^(Class|Function)Declaration$/.test(type)) return id.name;
  if (/^Class(Private)?(Method|Property)$|^ObjectMethod$/.test(type)) return key.id ? `#${key.id.name}` : key.name;
  return undefined;
}

/** The declaration that a node is in, such as `Lane.#runIn`. */
export function ownerOf(node) {
  return lineage(node).map(nameOf).filter(Boolean).join(".");
}

/** The name of the function or method that a node calls, if it is a call. */
export function calleeOf({ type, callee }) {
  return type === "CallExpression" ? (callee.name ?? callee.property?.name ?? callee.property?.id.name) : undefined;
}
