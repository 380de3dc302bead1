import { describe, expect, test } from "vitest";
import { lacks, scratchSources } from "../../testing/native.js";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const { write } = scratchSources();
let files = 0;

/** A ring of floats in C. `create`, `push` and `pop` are the bodies of its functions, in which it is `r`. */
function ringOf({ traits = { capacities: [4] }, before = "", fields, create = "", push, pop }) {
  const text = `#include <assert.h>
    #include <stdbool.h>
    #include <stdint.h>
    #include <stdlib.h>
    ${before}
    typedef struct { ${fields} size_t slots; } Ring;
    const char *ringkit_traits(void) { return ${JSON.stringify(JSON.stringify({ threads: "none", ...traits }))}; }
    void *ringkit_create(size_t capacity) { Ring *r = calloc(1, sizeof *r); r->slots = capacity; ${create} return r; }
    bool ringkit_push(Ring *r, float value) { ${push} return true; }
    bool ringkit_pop(Ring *r, float *value) { ${pop} return true; }`;
  return write(`ring${files++}.c`, text);
}

const check = (path, options) => runStage(stage, path, { loadedFor: "overflow", ...options });
const statuses = ({ findings }) => findings.map(({ status }) => status);

const freeRunning = (type, capacity, distance = `(${type})(r->in - r->out)`) =>
  ringOf({
    traits: { capacities: [capacity] },
    fields: `${type} in, out; float data[${capacity}];`,
    push: `if (${distance} == r->slots) return false; r->data[r->in++ % r->slots] = value;`,
    pop: "if (r->in == r->out) return false; *value = r->data[r->out++ % r->slots];",
  });

/** The counters skip the values of each `range` that a segment has no slot for. */
const segments = ({ slots, range = slots, type = "uint32_t", isEmpty = "r->in == r->out", frees = true }) =>
  ringOf({
    traits: { whenFull: "grow", capacities: [3] },
    before: `typedef struct Segment { struct Segment *next; float data[${slots}]; } Segment;`,
    fields: `Segment *first, *last; ${type} in, out;`,
    create: "r->first = r->last = calloc(1, sizeof(Segment));",
    push: `r->last->data[r->in & ${range - 1}] = value;
      bool ends = (r->in & ${range - 1}) == ${slots - 1};
      r->in += ends ? ${range - slots + 1}ull : 1;
      if (ends) r->last = r->last->next = calloc(1, sizeof(Segment));`,
    pop: `if (${isEmpty}) return false;
      *value = r->first->data[r->out & ${range - 1}];
      bool ends = (r->out & ${range - 1}) == ${slots - 1};
      r->out += ends ? ${range - slots + 1}ull : 1;
      if (ends) { Segment *used = r->first; r->first = used->next; ${frees ? "free(used);" : ""} }`,
  });

const cursors = (storage) =>
  ringOf({
    before: "static float shared[5000];",
    fields: "float *start, *in, *out; unsigned count;",
    create: `r->start = r->in = r->out = ${storage};`,
    push: "if (r->count == r->slots) return false; r->count++; *r->in++ = value; if (r->in == r->start + 5000) r->in = r->start;",
    pop: "if (!r->count) return false; r->count--; *value = *r->out++; if (r->out == r->start + 5000) r->out = r->start;",
  });

const narrowIndices = (create) =>
  ringOf({
    traits: {},
    fields: "uint16_t in, out; float *data;",
    create: `r->slots++; ${create}`,
    push: "uint16_t next = (r->in + 1) % r->slots; if (next == r->out) return false; r->data[r->in] = value; r->in = next;",
    pop: "if (r->in == r->out) return false; *value = r->data[r->out]; r->out = (r->out + 1) % r->slots;",
  });

describe.skipIf(lacks())("a native ring", () => {
  test.each([
    ["adjacent bytes", 2, () => freeRunning("uint8_t", 8)],
    ["segments that it never frees", 2, () => segments({ slots: 4, frees: false })],
    ["segments of 31 slots", 2, () => segments({ slots: 31, range: 32 })],
    ["cursors into the heap", 0, () => cursors("malloc(sizeof shared)")],
    ["cursors into a static array", 0, () => cursors("shared")],
  ])("with %s passes, and has %i counters moved", async (_, counters, make) => {
    const run = await check(make());
    expect(statuses(run)).toEqual(["pass", "pass"]);
    expect(run.findings[0].figures.counters).toBe(counters);
  });

  test.each([
    ["promoted bytes", "2^8", () => freeRunning("uint8_t", 8, "r->in - r->out")],
    ["signed counters over segments", "2^31", () => segments({ slots: 16, type: "int", isEmpty: "r->in <= r->out" })],
  ])("with %s fails after %s frames", async (_, when, make) => {
    expect((await check(make())).failures).toMatchObject([
      { clause: "overflow.counters", message: expect.stringContaining(`after ${when} frames`) },
    ]);
  });

  test("whose size_t counters are wrong at 2^64 is told of 32-bit targets, and fails again from its replay", async () => {
    const path = freeRunning("size_t", 3);
    const { findings } = await check(path);
    expect(statuses({ findings })).toEqual(["pass", "fail"]);
    expect(findings[1].message).toMatch(/after 2\^64 frames.* On a 32-bit target.* after 2\^32 frames, 24.9 hours/);
    const again = await check(path, { replay: { clause: "overflow.precision", run: findings[1].replay } });
    expect(again.failures.map(({ trace }) => trace)).toEqual([findings[1].trace]);
  });

  test.each([
    ["size_t", 4, "across 2^53 and 2^64."],
    ["uint64_t", 3, "64 bits on every target"],
  ])("with %s counters at capacity %i gets no warning", async (type, capacity, text) => {
    const { findings } = await check(freeRunning(type, capacity));
    expect(findings[1]).toMatchObject({ status: "pass", message: expect.stringContaining(text) });
  });

  test.each([
    ["r->data = malloc(4 * r->slots);", "fail", "push"],
    ["r->data = malloc(4 * (uint16_t)r->slots);", "fail", "of an allocation"],
    ["r->data = malloc(4 * (uint16_t)r->slots); r->data[capacity] = 0;", "fail", "making it writes"],
    ["assert(capacity < 65535); r->data = malloc(4 * r->slots);", "pass", "It refuses capacity 70,000"],
    ["if (capacity >= 65535) return NULL; r->data = malloc(4 * r->slots);", "pass", "returned NULL"],
  ])("with 16-bit indices, made by %s, gets %s at a large capacity", async (create, status, text) => {
    const run = await check(narrowIndices(create));
    expect(statuses(run)).toEqual(["pass", "pass", status]);
    expect(run.findings[2].message).toMatch(text);
  });
});

test.skipIf(lacks("c++"))("a ring on std::deque passes, with the counter beside its pointers moved", async () => {
  const text = `#include <deque>
    struct Ring { std::deque<float> items; unsigned pushes = 0; };
    extern "C" const char *ringkit_traits() { return R"({"threads": "none", "whenFull": "grow", "capacities": [3]})"; }
    extern "C" void *ringkit_create(std::size_t) { return new Ring; }
    extern "C" bool ringkit_push(Ring *r, float value) { r->items.push_back(value); r->pushes++; return true; }
    extern "C" bool ringkit_pop(Ring *r, float *value) {
      if (r->items.empty()) return false;
      *value = r->items.front();
      r->items.pop_front();
      return true;
    }`;
  const { findings } = await check(write("deque.cpp", text));
  expect(findings[0]).toMatchObject({ status: "pass", figures: { counters: 1 } });
  expect(findings[0].message).toContain("Its pointers were left alone");
});
