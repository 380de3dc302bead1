import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { editedRing } from "../../../faults/native/fault.js";
import { InputError } from "../../../spec/errors.js";
import { lacks, scratchSources } from "../../../testing/native.js";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";
import { cached } from "./cache.js";
import { wordsOf } from "./tools.js";

const { folder, write } = scratchSources();
const load = async (path) => loadSubject(await bundleRing(path));
const withTraits = (traits) => [[/return "\{.*/, `return ${traits}; }`]];

async function refusal(path) {
  const error = await load(path).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test("a setting is split into words as a shell would, and nothing in it is expanded", () => {
  vi.stubEnv("CFLAGS", String.raw`-I"my dir" '-DA="b c"' a\ b "q\"q" $(date) *`);
  expect(wordsOf("CFLAGS")).toEqual(["-Imy dir", '-DA="b c"', "a b", 'q"q', "$(date)", "*"]);
});

test("another system is told so", async () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
  await expect(bundleRing("faults/right/native/fenced.c")).rejects.toThrow(
    /only on Linux x64 so far, and this is darwin/,
  );
  platform.mockRestore();
});

test("the cache removes its own old builds, and nothing else", async () => {
  const cache = join(folder, "cache");
  vi.stubEnv("RINGKIT_CACHE", cache);
  const build = async () => ({ result: 1, inputs: [] });
  await cached("old", build);
  writeFileSync(join(cache, "notes.txt"), "");
  const old = readdirSync(cache);
  for (const name of old) utimesSync(join(cache, name), 0, 0);
  await cached("new", build);
  expect(readdirSync(cache).filter((name) => old.includes(name))).toEqual(["notes.txt"]);
  vi.stubEnv("RINGKIT_CACHE", join(cache, "notes.txt", "below"));
  await expect(cached("new", build)).rejects.toThrow("Set RINGKIT_CACHE");
});

describe.skipIf(lacks())("a C adapter", () => {
  test.each([
    ["a compile error", [["return ring;", "return rign;"]], /^cc failed:\n.*wrong\.c:19:\d+: error: .*rign/],
    [
      "a function that is defined nowhere",
      [["return ring;", "void *other(void); return other();"]],
      /undefined .*other/,
    ],
    [
      "a misspelt function",
      [["ringkit_push", "ringkit_psh"]],
      /no function ringkit_push or ringkit_write\. It has ringkit_psh/,
    ],
    ["no adapter", [[/ringkit_/g, "my_"]], /no function ringkit_traits\..*ringkit init/],
    ["traits that are not JSON", withTraits('"{threads: spsc}"'), /ringkit_traits must give JSON such as/],
    ["no traits", withTraits("0"), /ringkit_traits must give JSON such as/],
    ["a list for traits", withTraits('"[]"'), /must give an object/],
    ["a misspelt trait", withTraits(JSON.stringify('{"threads": "spcs"}')), /"threads" must be one of .*spsc/],
    ["elements of any type", withTraits(JSON.stringify('{"element": "any"}')), /must name a numeric "element"/],
    ["another layout", withTraits(JSON.stringify('{"layout": "planar"}')), /always stream/],
    ["a crash in its traits", withTraits("*(const char *volatile *)0"), /wrong\.c:14.*null pointer, in ringkit_traits/],
    ["no ring", [["return ring;", "return NULL;"]], /ringkit_create\(1\) returned NULL/],
  ])("with %s is refused", async (_, edits, message) => {
    expect(await refusal(write("wrong.c", editedRing("fenced.c", edits)))).toMatch(message);
  });

  test("says what to install where there is no compiler", async () => {
    vi.stubEnv("CC", "no-such-compiler");
    expect(await refusal("faults/right/native/fenced.c")).toMatch(/needs no-such-compiler.*Install a C compiler.*CC/);
  });

  test("is built again only when it, a header or a flag changes, and leaves its folder alone", async () => {
    const name = `it's "$(odd)", é`;
    mkdirSync(join(folder, name));
    write(`${name}/size.h`, "#define HOLDS (capacity + EXTRA)\n");
    const text = `#include "size.h"\n${editedRing("fenced.c", [])}size_t ringkit_holds(size_t capacity) { return HOLDS; }\n`;
    const path = write(`${name}/a ring.c`, text);
    vi.stubEnv("CFLAGS", "-DEXTRA='(1 + 1)'");
    const first = await bundleRing(path);
    expect(first.inputs).toContain(join(folder, name, "size.h"));
    write(`${name}/a ring.c`, text);
    expect((await bundleRing(path)).native).toEqual(first.native);
    expect((await load(path)).holds(4)).toBe(6);
    write(`${name}/size.h`, "#define HOLDS (capacity - EXTRA)\n");
    expect((await load(path)).holds(4)).toBe(2);
    vi.stubEnv("CFLAGS", "-DEXTRA=0");
    expect((await load(path)).holds(4)).toBe(4);
    expect(readdirSync(join(folder, name))).toEqual(["a ring.c", "size.h"]);
  });
});

test.skipIf(lacks("c++"))('a C++ adapter without extern "C" is told so', async () => {
  const path = write("mangled.cpp", 'const char *ringkit_traits() { return "{}"; }');
  expect(await refusal(path)).toContain('It must be extern "C".');
});

test.skipIf(lacks("rustc"))("a Rust adapter that does not compile gets rustc's first error", async () => {
  const path = write("wrong.rs", 'fn one() -> u8 { "1" }\nfn two() -> u8 { "2" }\n');
  const message = await refusal(path);
  expect(message).toMatch(/^rustc failed:\nerror\[E0308\]: mismatched types\n.*wrong\.rs:1/);
  expect(message).not.toContain("wrong.rs:2");
});
