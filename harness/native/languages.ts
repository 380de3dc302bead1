import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";

export type NativeLanguage = "c" | "c++" | "rust" | "cargo";

const BY_ENDING: Readonly<Record<string, NativeLanguage>> = {
  ".c": "c",
  ".cpp": "c++",
  ".cc": "c++",
  ".cxx": "c++",
  ".rs": "rust",
};

export const NATIVE_ENDINGS: readonly string[] = Object.keys(BY_ENDING);
export const CARGO_MANIFEST = "Cargo.toml";

/** How a file or a folder is built, if it is a native adapter. */
export function nativeLanguageOf(path: string): NativeLanguage | undefined {
  if (basename(path) === CARGO_MANIFEST || existsSync(join(path, CARGO_MANIFEST))) return "cargo";
  return BY_ENDING[extname(path)];
}
