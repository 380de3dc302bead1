import { beforeAll, describe, expect, test } from "vitest";
import { openRing } from "../../../spec/subject.js";
import { lacks, scratchSources } from "../../../testing/native.js";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";

/** Each call, and how many bytes of `p` it needs. `p` and `text` begin with "abcde", and `out` is large. */
const CALLS = [
  ["mempcpy(out, p, 4) - (void *)out", "reads", 4],
  ["mempcpy(p, text + 1, 4) - p", "writes", 4],
  ["bcopy(p, out, 3), 0", "reads", 3],
  ["bzero(p, 3), 0", "writes", 3],
  ["explicit_bzero(p, 3), 0", "writes", 3],
  ["memccpy(out, p, 'c', 9) - (void *)out", "reads", 3],
  ["!memccpy(p, text, 'z', 4)", "writes", 4],
  ["memchr(p, 'b', 9) - p", "reads", 2],
  ["!memchr(p, 'z', 5)", "reads", 5],
  ["rawmemchr(p, 'c') - p", "reads", 3],
  ["memrchr(p, 'b', 4) - p", "reads", 4],
  ['memmem(p, 9, "cd", 2) - p', "reads", 4],
  ["__builtin___memcpy_chk(out, p, 5, limit) == out", "reads", 5],
  ["__builtin___memset_chk(p, 1, 5, limit) == p", "writes", 5],
  ["__builtin___strcpy_chk(p, text + 2, limit) == p", "writes", 4],
  ["wmemcpy((void *)out, p, 2) == (void *)out", "reads", 8],
  ["wmempcpy(p, (void *)text, 2) - (wchar_t *)p", "writes", 8],
  ["wmemset(p, 7, 3) == p", "writes", 12],
  ["wmemcmp(p, (void *)text, 2)", "reads", 8],
  ["!wmemchr(p, 7, 2)", "reads", 8],
  ["wcslen(p)", "reads", 12],
  ["strlen(p)", "reads", 6],
  ["strnlen(p, 3)", "reads", 3],
  ["strcpy(out, p) == out", "reads", 6],
  ['stpcpy(p, "xy") - (char *)p', "writes", 3],
  ['strncpy(p, "xy", 7) == p', "writes", 7],
  ["stpncpy(out, p, 4) - out", "reads", 4],
  ['strcat(p, "xy") == p', "writes", 8],
  ['strncat(p, "xyz", 1) == p', "writes", 7],
  ['strcmp(p, "abz") < 0', "reads", 3],
  ["strcmp(text, p)", "reads", 6],
  ['strncmp(p, "abz", 2)', "reads", 2],
  ['strcasecmp(p, "ABCa") > 0', "reads", 4],
  ['strncasecmp(p, "ABCa", 3)', "reads", 3],
  ["strchr(p, 'c') - (char *)p", "reads", 3],
  ["strchrnul(p, 'z') - (char *)p", "reads", 6],
  ["strrchr(p, 'a') - (char *)p", "reads", 6],
  ['strstr(p, "bc") - (char *)p', "reads", 3],
  ['strspn(p, "ab")', "reads", 3],
  ['strcspn(p, "d")', "reads", 4],
  ['strpbrk(p, "dc") - (char *)p', "reads", 3],
  ["strlen(strndup(p, 2))", "reads", 2],
  ['snprintf(out, 30, "%d%% %*.1f %Lg %s", 1, 4, 2.5, 3.0L, (char *)p)', "reads", 6],
  ['snprintf(out, 30, "%9.*s", 2, (char *)p)', "reads", 2],
  ['snprintf(p, 4, "%d", 123456)', "writes", 4],
  ['sprintf(p, "%d", 1234)', "writes", 5],
  ['fprintf(sink, "%.3s", (char *)p)', "reads", 3],
  ["fputs(p, sink) >= 0", "reads", 6],
  ["fwrite(p, 2, 2, sink)", "reads", 4],
];

// A write of [call, size] makes that call on a block of that size, and room gives a sum of all that it did. The block
// is filled by assembly, which is not checked, so that the unused bytes after it are known too.
const RING = `#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
static size_t sum;
static FILE *sink;
const char *ringkit_traits(void) { return "{\\"threads\\": \\"none\\", \\"element\\": \\"int32\\"}"; }
void *ringkit_create(size_t capacity) { return sink = fopen("/dev/null", "w"), &sum; }
size_t ringkit_read(void *ring, int *target, size_t count) { return 0; }
size_t ringkit_room(void *ring) { return sum; }
__attribute__((noinline)) static void fill(char *block) { __asm__("movabs $0x6564636261, %%rax; mov %%rax, (%0); movq $0, 8(%0)" : : "r"(block) : "rax", "memory"); }
size_t ringkit_write(void *ring, const int *given, size_t count) {
  char text[16] = "abcde", out[32] = {0};
  volatile size_t limit = 99;
  void *p = malloc(given[1]);
  fill(p);
  switch (given[0]) {
    ${CALLS.map(([call], index) => `case ${index}: sum = (${call}); break;`).join("\n")}
  }
  for (int at = 0; at < 32; at++) sum = (31 * sum + out[at] + (at < given[1] ? ((char *)p)[at] : 0)) % 1000003;
  return 0;
}`;

describe.skipIf(lacks())("a function of the C library", () => {
  const { write } = scratchSources();
  const producers = {};

  beforeAll(async () => {
    const source = await bundleRing(write("library.c", RING));
    for (const stage of ["properties", "stress"])
      producers[stage] = openRing(await loadSubject({ ...source, stage }), { capacity: 4 }).producers[0];
  });

  function outcome(stage, call, size) {
    producers[stage].write(Int32Array.of(call, size));
    return producers[stage].available();
  }

  test.each(CALLS.map((row, index) => [...row, index]))(
    "%s %s %d bytes, as the real one does",
    (_, verb, size, call) => {
      expect(outcome("properties", call, size)).toBe(outcome("stress", call, size));
      expect(() => outcome("properties", call, size - 1)).toThrow(new RegExp(`^${verb} .* which has ${size - 1}$`));
    },
  );
});
