import { mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { editedRing } from "../../../faults/native/fault.js";
import { lacks, scratchSources } from "../../../testing/native.js";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";
import { cached } from "./cache.js";

const { folder, write } = scratchSources();

describe("a stored build", () => {
  const [cache, sources] = [join(folder, "cache"), join(folder, "sources")];
  const entry = () =>
    join(
      cache,
      readdirSync(cache).find((name) => name.endsWith(".json")),
    );
  const build = async () => {
    const { result } = await cached("settings", async (into) => {
      writeFileSync(join(into, "made"), "whole");
      const influences = [sources, join(folder, "absent")];
      return { result: { file: join(into, "made"), size: 5 }, inputs: [], influences, variables: ["RING_SIZE"] };
    });
    return result;
  };

  beforeEach(() => {
    for (const path of [cache, sources, join(folder, "absent")]) rmSync(path, { recursive: true, force: true });
    mkdirSync(join(sources, "below"), { recursive: true });
    vi.stubEnv("RINGKIT_CACHE", cache);
  });

  test.each([
    ["its file is cut off", ({ file }) => truncateSync(file, 2)],
    ["its file has other bytes", ({ file }) => writeFileSync(file, "wrong")],
    ["its file is gone", ({ file }) => rmSync(file)],
    ["its entry is cut off", () => truncateSync(entry(), 40)],
    [
      "its entry is changed",
      () => writeFileSync(entry(), readFileSync(entry(), "utf8").replace('"size":5', '"size":6')),
    ],
    ["a file that was absent is there", () => write("absent", "")],
    ["a folder has a new file", () => write("sources/below/new", "")],
    ["a variable that it read is set", () => vi.stubEnv("RING_SIZE", "")],
  ])("is made again, once, when %s", async (_, spoil) => {
    const first = await build();
    expect(await build()).toEqual(first);
    spoil(first);
    const second = await build();
    expect(second.file).not.toBe(first.file);
    expect([readFileSync(second.file, "utf8"), second.size]).toEqual(["whole", 5]);
    expect(await build()).toEqual(second);
  });
});

test.skipIf(lacks())("a C adapter is built again when a name comes to mean another header", async () => {
  for (const name of ["early", "late"]) mkdirSync(join(folder, name));
  vi.stubEnv("CFLAGS", `-I'${folder}/early' -I'${folder}/late'`);
  write("late/extra.h", "#define EXTRA 1\n");
  const holds = "size_t ringkit_holds(size_t capacity) { return capacity + EXTRA + MORE; }";
  const choice = '#include <extra.h>\n#if __has_include("more.h")\n#define MORE 10\n#else\n#define MORE 0\n#endif\n';
  const path = write("ring.c", `${choice}${editedRing("fenced.c", [])}${holds}`);
  const extra = async () => (await loadSubject(await bundleRing(path))).holds(4) - 4;
  expect(await extra()).toBe(1);
  write("early/extra.h", "#define EXTRA 2\n");
  expect(await extra()).toBe(2);
  write("more.h", "");
  expect(await extra()).toBe(12);
});
