import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lacks } from "../../testing/native.js";
import { folderWith, ringkit } from "../../testing/run-command.js";

const C_RING = {
  "ring.h":
    "typedef struct Ring Ring;\nRing *ring_new(int size);\n/* ring_add(x); */\nint ring_put(Ring *ring, float sample);\nint ring_get(Ring *ring, float *sample);\n",
  "ring.c": `#include <stdlib.h>
#include "ring.h"
struct Ring { int size, oldest, count; float data[]; };
Ring *ring_new(int size) { Ring *ring = calloc(1, sizeof *ring + size * sizeof(float)); ring->size = size; return ring; }
int ring_put(Ring *ring, float sample) {
  if (ring->count == ring->size) return 0;
  ring->data[(ring->oldest + ring->count++) % ring->size] = sample;
  return 1;
}
int ring_get(Ring *ring, float *sample) {
  if (ring->count == 0) return 0;
  *sample = ring->data[ring->oldest], ring->oldest = (ring->oldest + 1) % ring->size, ring->count--;
  return 1;
}
`,
};

test.for([
  [
    "ring.h",
    "cc",
    C_RING,
    "ring.adapter.c",
    ['#include "ring.c"', "with: int ring_put(Ring *ring, float sample)", "float *value"],
  ],
  [
    "queue.h",
    "c++",
    {
      "queue.h":
        "template <typename T> class Queue {\n public:\n  explicit Queue(int size);\n  bool tryPush(const T &item) { return false; }\n};\n",
    },
    "queue.adapter.cpp",
    [
      "with: explicit Queue(int size)",
      "with: bool tryPush(const T &item)",
      'extern "C" bool ringkit_push(void *ring, int32_t value)',
    ],
  ],
  [
    "ring.rs",
    "rustc",
    { "ring.rs": "pub struct Ring;\nimpl Ring {\n    pub fn push(&self, value: u16) -> bool { value > 0 }\n}\n" },
    "ring.adapter.rs",
    ["with: fn push(&self, value: u16) -> bool", '"element": "uint16"'],
  ],
])(
  "init %s writes an adapter that compiles, and check says what it lacks",
  async ([file, compiler, files, out, parts], { skip }) => {
    const folder = folderWith(files);
    const { code, stdout } = await ringkit(["init", join(folder, file)]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/adapter\.\w+:\d+ {2}make a ring that holds/);
    for (const part of parts) expect(readFileSync(join(folder, out), "utf8")).toContain(part);
    skip(lacks(compiler));
    const checked = await ringkit(["check", join(folder, out)]);
    expect(checked.code).toBe(2);
    expect(checked.stderr).toMatch(/is unfinished[^]*"threads" must be one of/);
  },
);

test.skipIf(lacks())("the adapter passes once it is filled in", async () => {
  const folder = folderWith(C_RING);
  const out = join(folder, "ring.adapter.c");
  await ringkit(["init", join(folder, "ring.h")]);
  const filled = readFileSync(out, "utf8")
    .replace('\\"FILL IN', '\\"none')
    .replace("return NULL", "return ring_new(capacity)")
    .replace("return false", "return ring_put(ring, value)")
    .replace("return false", "return ring_get(ring, value)");
  writeFileSync(out, filled);
  expect(await ringkit(["check", out, "--quick", "--only", "properties"])).toMatchObject({ code: 0 });
});

test.each([
  [["faults/right/native/fenced.c"], "this is an adapter already"],
  [["missing.hpp"], "missing.hpp"],
  [["harness/native/runtime/runtime.h", "--out", "ring.ts"], "--out must end in .c,"],
])("init %j is refused", async (args, message) => {
  expect(await ringkit(["init", ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
