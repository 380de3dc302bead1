import { execFileSync } from "node:child_process";
import { describe, expect, test, vi } from "vitest";
import { lacks, scratchSources } from "../../../testing/native.js";
import { buildRuntime } from "../build/runtime.js";
import { cCompiler } from "../build/tools.js";
import { smallRing, verdictOf } from "../fixtures/small-rings.js";

const OPERATIONS = [
  "load",
  "store",
  "exchange",
  ...["add", "sub", "and", "or", "xor", "nand"].map((name) => `fetch_${name}`),
  ...["strong", "weak", "val"].map((name) => `compare_exchange_${name}`),
];
/** The atomic functions of ThreadSanitizer's own runtime, which are all that gcc and LLVM can call. */
const ENTRY_POINTS = [
  ...[8, 16, 32, 64, 128].flatMap((bits) => OPERATIONS.map((name) => `__tsan_atomic${bits}_${name}`)),
  ...["thread", "signal"].map((kind) => `__tsan_atomic_${kind}_fence`),
];

/** Runs every operation on a word of one type, with its top bit set, and aborts at a wrong result. */
const CHECK = `#include <assert.h>
#define FETCH(name, operand, result) old = *word; assert(__atomic_fetch_##name(word, operand, 0) == old && *word == (T)(result));
#define CHECK(Type) { typedef Type T; static __thread T own; T *word = &own, top = (T)1 << (8 * sizeof(T) - 1), old; \\
  __atomic_store_n(word, top + 1, 0); assert(__atomic_load_n(word, 0) == (T)(top + 1)); \\
  assert(__atomic_exchange_n(word, top + 12, 0) == (T)(top + 1)); \\
  FETCH(add, 3, old + 3) FETCH(sub, 2, old - 2) FETCH(and, top + 6, top + 4) FETCH(or, 5, top + 5) FETCH(xor, 3, top + 6) \\
  FETCH(nand, 3, ~(T)2) \\
  assert(!__atomic_compare_exchange_n(word, &old, 7, false, 0, 0) && old == (T)~(T)2); \\
  while (!__atomic_compare_exchange_n(word, &old, top, true, 0, 0)); \\
  assert(__sync_val_compare_and_swap(word, top, 9) == top && *word == 9); }
`;

describe.skipIf(lacks())("the runtime's atomics", () => {
  const { write } = scratchSources();

  test("have every entry point", async () => {
    const { library } = await buildRuntime(cCompiler());
    const defined = execFileSync("nm", ["--dynamic", "--defined-only", library], { encoding: "utf8" });
    expect(defined.match(/__tsan_atomic\w+/g).sort()).toEqual(ENTRY_POINTS.toSorted());
  });

  test.each([
    ["properties", "CHECK(uint8_t) CHECK(uint16_t) CHECK(uint32_t) CHECK(uint64_t) CHECK(unsigned __int128)"],
    ["interleave", "CHECK(uint8_t) CHECK(uint64_t)"],
  ])("give the right results in %s", async (stage, checks) => {
    vi.stubEnv("CFLAGS", "-mcx16");
    const parts = {
      top: CHECK,
      fields: "bool isChecked;",
      traits: { capacities: [1] },
      publish: `PUBLISH; if (!ring->isChecked) { ${checks} } ring->isChecked = true;`,
    };
    expect((await verdictOf(stage, write("atomics.c", smallRing("c", parts)))).text).toBe("pass");
  });
});
