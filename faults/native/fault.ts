import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Fault } from "../../spec/fault.js";

export const NATIVE_FAULT_ENDINGS = ["c", "cpp", "rs"] as const;
export type NativeEnding = (typeof NATIVE_FAULT_ENDINGS)[number];

/** Replaces a text, or what a pattern matches, once unless the pattern is global. */
export type SourceEdit = readonly [from: string | RegExp, to: string];

/** A fault, as the edits that put it into a right ring. Those of C serve C++ too, unless that has its own. */
export interface NativeFault extends Fault {
  /** The name of the right ring, in each language. */
  readonly twin: string;
  readonly c: readonly SourceEdit[];
  readonly cpp?: readonly SourceEdit[];
  readonly rs: readonly SourceEdit[];
}

/** The same edits in all three languages. */
export const everywhere = (...edits: SourceEdit[]): Pick<NativeFault, "c" | "rs"> => ({ c: edits, rs: edits });

const RIGHT_FOLDER = "faults/right/native";

export function rightNativeRings(): string[] {
  return readdirSync(RIGHT_FOLDER).map((file) => join(RIGHT_FOLDER, file));
}

/** The text of a right ring, edited. An edit that changes nothing is an error. */
export function editedRing(file: string, edits: readonly SourceEdit[]): string {
  return edits.reduce(
    (text, [from, to]) => {
      const edited = text.replace(from, to);
      if (edited === text) throw new Error(`${file} has no ${from}`);
      return edited;
    },
    readFileSync(join(RIGHT_FOLDER, file), "utf8"),
  );
}

/** Writes the faulty ring in one language, and gives its path. */
export function writeNativeFault(name: string, fault: NativeFault, ending: NativeEnding, folder: string): string {
  const path = join(folder, `${name}.${ending}`);
  writeFileSync(path, editedRing(`${fault.twin}.${ending}`, fault[ending] ?? fault.c));
  return path;
}
