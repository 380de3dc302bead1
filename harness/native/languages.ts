import { existsSync } from "node:fs";
import { basename, extname, join } from "node:path";
import type { NumericElement } from "../../spec/elements.js";

export type NativeLanguage = "c" | "c++" | "rust" | "cargo";

const BY_ENDING: Readonly<Record<string, NativeLanguage>> = {
  ".c": "c",
  ".cpp": "c++",
  ".cc": "c++",
  ".cxx": "c++",
  ".rs": "rust",
};

export const C_TYPES: Readonly<Record<NumericElement, string>> = {
  float32: "float",
  float64: "double",
  int8: "int8_t",
  uint8: "uint8_t",
  int16: "int16_t",
  uint16: "uint16_t",
  int32: "int32_t",
  uint32: "uint32_t",
  bigint64: "int64_t",
  biguint64: "uint64_t",
};

export const RUST_TYPES: Readonly<Record<NumericElement, string>> = {
  float32: "f32",
  float64: "f64",
  int8: "i8",
  uint8: "u8",
  int16: "i16",
  uint16: "u16",
  int32: "i32",
  uint32: "u32",
  bigint64: "i64",
  biguint64: "u64",
};

export const NATIVE_ENDINGS: readonly string[] = Object.keys(BY_ENDING);
export const CARGO_MANIFEST = "Cargo.toml";

/** How a file or a folder is built, if it is a native adapter. */
export function nativeLanguageOf(path: string): NativeLanguage | undefined {
  if (basename(path) === CARGO_MANIFEST || existsSync(join(path, CARGO_MANIFEST))) return "cargo";
  return BY_ENDING[extname(path)];
}
