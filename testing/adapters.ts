import { existsSync, readdirSync } from "node:fs";
import { basename } from "node:path";

/**
 * The source of a right one-thread adapter, for tests that then break it.
 *
 * @param inPush Statements to run at the start of each `push`, which see `ring` and `value`.
 * @param fields More fields, which may replace those before them.
 */
export function adapterSource(inPush = "", fields = ""): string {
  return `export default {
  name: "mine",
  threads: "none",
  element: "any",
  whenFull: "reject",
  createRing: ({ capacity }) => ({ capacity, items: [] }),
  attachProducer: (ring) => ({
    push(value) {
      ${inPush}
      return ring.items.length < ring.capacity && ring.items.push(value) > 0;
    },
  }),
  attachConsumer: (ring) => ({ pop: () => ring.items.shift() }),
  ${fields}
};
`;
}

/** An `inPush` that breaks the order. */
export const SWAPS = "if (ring.items.length === 2 && ring.capacity > 2) ring.items.reverse();";

/** Where a fault is now, given the path that a released report or token names. Faults may change folder, but not name. */
export function currentPath(source: string): string {
  if (!source.startsWith("faults/") || existsSync(source)) return source;
  const folder = readdirSync("faults").find((name) => existsSync(`faults/${name}/${basename(source)}`));
  return `faults/${folder}/${basename(source)}`;
}
