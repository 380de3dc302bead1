import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lacks } from "../../../testing/native.js";
import { buildRuntime } from "../build/runtime.js";
import { cCompiler } from "../build/tools.js";

const SIZED = ["read", "write", "volatile_read", "volatile_write", "read_write"].flatMap((kind) =>
  [1, 2, 4, 8, 16].flatMap((size) => [`${kind}${size}`, `unaligned_${kind}${size}`]),
);
const OTHERS = `init func_entry func_exit read_range write_range vptr_read vptr_update memcpy memmove memset
  ignore_thread_begin ignore_thread_end`.split(/\s+/);
/** All that gcc 12, LLVM 14 and LLVM 22 can call, other than for atomics. */
const ENTRY_POINTS = [...SIZED, ...OTHERS].map((name) => `__tsan_${name}`);

test.skipIf(lacks())("the runtime has every entry point for plain accesses", async () => {
  const { library } = await buildRuntime(cCompiler());
  const defined = execFileSync("nm", ["--dynamic", "--defined-only", library], { encoding: "utf8" }).split(/\s/);
  expect([...ENTRY_POINTS, "__ubsan_handle_out_of_bounds"].filter((name) => !defined.includes(name))).toEqual([]);
});

test.skipIf(lacks("gcc"))("the list has all that the installed gcc knows", () => {
  const compiler = readFileSync(execFileSync("gcc", ["-print-prog-name=cc1"], { encoding: "utf8" }).trim(), "latin1");
  const known = compiler.match(/(?<=__builtin_)__tsan_(?!atomic)\w+/g);
  expect(known).toContain("__tsan_read4");
  expect(known.filter((name) => !ENTRY_POINTS.includes(name))).toEqual([]);
});
