import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { editedRing } from "../../faults/native/fault.js";
import { lacks, scratchSources } from "../../testing/native.js";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "../interleave/stage.js";

const { folder, write } = scratchSources();
const explore = (path) => runStage(stage, path, { loadedFor: "interleave" });
const FENCE = "atomic_thread_fence(memory_order_release);";
const inPush = (statements) => ["int32_t value) {", `$& ${statements}`];
const withField = (field) => ["size_t slots;", `$& ${field}`];
const atTop = (text) => ["typedef uint32_t", `${text} $&`];

async function expectIncomplete(path, reason) {
  const { findings } = await explore(path);
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["incomplete"]));
  expect(findings[0].message).toMatch(reason);
}

describe.skipIf(lacks())("in the explorer", () => {
  test.each([
    [
      "inline assembly",
      [[FENCE, '__asm__ volatile("mfence" ::: "memory");']],
      /inline assembly at unseen\.c:28 \(mfence\)/,
    ],
    ["an intrinsic", [[FENCE, "__builtin_ia32_sfence();"]], /an intrinsic at unseen\.c:28 \(sfence\)/],
    [
      "a function that opts out",
      [["bool ringkit_pop", '__attribute__((no_sanitize("thread"))) $&']],
      /turns the instrumentation off for a function \(unseen\.c:33\)/,
    ],
    [
      "a lock that is not modelled",
      [
        atTop("\n#include <pthread.h>\n"),
        withField("pthread_rwlock_t lock;"),
        inPush("pthread_rwlock_tryrdlock(&ring->lock);"),
      ],
      /calls pthread_rwlock_tryrdlock/,
    ],
    [
      "a write by the C library",
      [atTop("\n#include <semaphore.h>\n"), withField("sem_t bell;"), inPush("sem_init(&ring->bell, 0, 1);")],
      /changes its memory in code that was built without/,
    ],
    [
      "an atomic of 128 bits",
      [withField("_Atomic __int128 wide;"), inPush("ring->wide = value;")],
      /atomic variable of 128 bits \(near .*unseen\.c:22\)/,
    ],
  ])("%s makes the check incomplete, and is named", async (_, edits, reason) => {
    await expectIncomplete(write("unseen.c", editedRing("fenced.c", edits)), reason);
  });

  test("so does code that was built elsewhere", async () => {
    const object = join(folder, "barrier.o");
    execFileSync("cc", [
      "-fPIC",
      "-c",
      write("barrier.c", "void barrier(void) { __sync_synchronize(); }"),
      "-o",
      object,
    ]);
    vi.stubEnv("LDFLAGS", `'${object}'`);
    const path = write("linked.c", editedRing("fenced.c", [[FENCE, "void barrier(void); barrier();"]]));
    await expectIncomplete(path, /calls barrier, which was built without instrumentation/);
  });

  test("so does mapped storage", () =>
    expectIncomplete("harness/native/fixtures/mirrored.c", /did not get from malloc or new/));

  test("assembly that touches no memory or is never called, sleeps and a look at the clock are no obstacle", async () => {
    const unused = 'void unused(void) { __asm__("mfence"); }\n#include <time.h>\n#include <unistd.h>\n';
    const pause =
      'struct timespec now; clock_gettime(CLOCK_MONOTONIC, &now); __asm__("pause"); if (value == 2) usleep(1);';
    const { findings } = await explore(write("pauses.c", editedRing("fenced.c", [atTop(unused), inPush(pause)])));
    expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
  });

  test("a stray access is a failure, with its call", async () => {
    const { failures } = await explore(write("stray.c", editedRing("fenced.c", [["[head % ring->slots]", "[head]"]])));
    expect(failures[0]).toMatchObject({ clause: "memory.in-bounds", location: { line: 27 } });
    expect(failures[0].message).toMatch(/writes 4 bytes at offset \d+ of an allocation/);
  });

  test("a variable gets no name from a line that also has a fence or another variable", async () => {
    const edits = [
      [/;\n(?= {2}(const Counter tail|atomic_store))/g, ";"],
      [FENCE, "atomic_thread_fence(memory_order_acquire);"],
    ];
    const [{ trace }] = (await explore(write("dense.c", editedRing("fenced.c", edits)))).failures;
    const accesses = trace.rows.map(({ text }) => /^(load|store) \S+/.exec(text)?.[0]).filter(Boolean);
    expect(accesses).toEqual(["load head", "load tail", "store head", "load tail", "load head", "store tail"]);
  });

  test("a loop that gives up is told from one that never does", async () => {
    const waits = (limit) =>
      inPush(`for (int turn = 0; ring->head - ring->tail == ring->slots && ${limit}; turn++) {}`);
    const run = async (limit) =>
      (await explore(write("spins.c", editedRing("fenced.c", [waits(limit), ["[1, 2, 4, 16, 128]", "[1]"]])))).failures;
    expect(await run("turn < 40")).toEqual([]);
    expect((await run("true")).map(({ clause }) => clause)).toEqual(["threads.progress"]);
  });
});
