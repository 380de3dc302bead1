import { createHash } from "node:crypto";
import { dirname, sep } from "node:path";
import { readTextFile } from "../harness/text-file.js";
import type { RingSource } from "../spec/stage.js";
import type { InspectedRing } from "./inspect.js";

const NATIVE_SOURCE = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|inc|rs|toml)$/;

const digestOf = (text: string): string => createHash("sha256").update(text).digest("hex");

/** A native build also reads the system's headers and libraries, which two machines of one campaign need not share. */
function filesOf({ path, inputs = [path], native }: RingSource): readonly string[] {
  const isOwn = (file: string): boolean => [dirname(path), process.cwd()].some((root) => file.startsWith(root + sep));
  return native ? inputs.filter((file) => NATIVE_SOURCE.test(file) && isOwn(file)) : inputs;
}

/** Stands for a ring's code. It is the same in any folder, under any path, and with either kind of line end. */
export function fingerprintOf({ source, adapter = "" }: InspectedRing): string {
  const texts = [adapter, ...filesOf(source).map((file) => readTextFile(file))];
  const digests = texts.map((text) => digestOf(text.replaceAll("\r\n", "\n")));
  return digestOf(digests.sort().join()).slice(0, 16);
}
