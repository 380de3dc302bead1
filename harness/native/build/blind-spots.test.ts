import { describe, expect, test } from "vitest";
import { lacks, scratchSources } from "../../../testing/native.js";
import { smallRing, verdictBetweenThreads } from "../../../testing/native-variants.js";

const { write } = scratchSources();
const HEADERS = "#define _GNU_SOURCE\n#include <pthread.h>\n#include <stdio.h>\n#include <string.h>\n";
const verdict = (...edits) => verdictBetweenThreads(write("ring.c", HEADERS + smallRing("c", edits)));
const atTop = (text) => ["const char *ringkit_traits", `${text}\n$&`];
const inCreate = (statements) => ["return ring;", `${statements} $&`];
const inPush = (statements) => ["int32_t value) {", `$& ${statements}`];

describe.skipIf(lacks())("between threads", () => {
  test("a function that a call reaches is named, with the line", async () => {
    expect(await verdict(inPush("if (value == 2) srand(1);"))).toMatch(/calls srand, which .*ring\.c:26\)/);
  });

  test("so is one that is reached through a table", async () => {
    const edits = [atTop("static int (*volatile table[])(void) = {rand};"), inPush("table[0]();")];
    expect(await verdict(...edits)).toMatch(/calls rand,/);
  });

  test("so is a thread that is started as the ring is made", async () => {
    const edits = [
      atTop("static void *idle(void *none) { return none; }"),
      inCreate("pthread_t thread; pthread_create(&thread, NULL, idle, NULL); pthread_join(thread, NULL);"),
    ];
    expect(await verdict(...edits)).toMatch(/calls pthread_create,/);
  });

  test("what no call reaches is no obstacle, and nor is a function named lock", async () => {
    const never =
      'if (ring->slots == 99) { srand(1); pthread_create(0, 0, 0, 0); __asm__("mfence"); __builtin_ia32_sfence(); }';
    const edits = [
      atTop("__attribute__((noinline)) void lock(Ring *ring) { ring->slots += 0; }"),
      inCreate('srand(1); lock(ring); if (strlen(getenv("PATH")) == 0) abort();'),
      inPush(`${never} lock(ring); value = abs(value) * (value < 0 ? -1 : 1);`),
    ];
    expect(await verdict(...edits)).toBe("pass");
  });
});
