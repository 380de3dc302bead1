import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { InputError } from "../spec/errors.js";

const MAX_FILE_BYTES = 64 * 2 ** 20;

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark: code and JSON start with an ASCII character, which in UTF-16 has a zero byte beside it.
  if (bytes[0] !== 0 && bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[1] > 0) return "utf-16be";
  // What older Windows editors call ANSI. In code, only comments and names can tell it from another code page.
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** Reads a file of the user's, as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string, shownAs = path): string {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new InputError(`${shownAs} is a folder. Give the path of a file.`);
    if (stats.size > MAX_FILE_BYTES) {
      throw new InputError(
        `${shownAs} has ${Math.ceil(stats.size / 2 ** 20)} MiB, and the limit for a file is 64 MiB.`,
      );
    }
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(code === "ENOENT" ? `${shownAs} does not exist.` : `${shownAs} cannot be read (${code}).`);
  }
}
