// What each compiler leaves out, or reports in its own way.
import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { editedRing } from "../../../faults/native/fault.js";
import { openRing } from "../../../spec/subject.js";
import { lacks, scratchSources } from "../../../testing/native.js";
import { smallRing, useCompiler, verdictBetweenThreads } from "../../../testing/native-variants.js";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";

const { write } = scratchSources();
const HAS_AVX2 = !lacks() && readFileSync("/proc/cpuinfo", "utf8").includes("avx2");
const verdict = (compiler, edits) => {
  const ending = useCompiler(compiler);
  return verdictBetweenThreads(write(`ring.${ending}`, smallRing(ending, edits)));
};

/** A ring whose write of [case, index] runs that case, with the index in `at`. */
async function runnerOf(compiler, declarations, cases) {
  const ending = useCompiler(compiler);
  const text = `#include <stdlib.h>\n#include <string.h>\n${declarations}
    ${ending === "cpp" ? 'extern "C" {' : ""}
    const char *ringkit_traits(void) { return "{\\"threads\\": \\"none\\", \\"element\\": \\"int32\\"}"; }
    void *ringkit_create(size_t capacity) { return calloc(1, 1024); }
    size_t ringkit_read(void *ring, int *target, size_t count) { return 0; }
    size_t ringkit_write(void *ring, const int *given, size_t count) {
      Ring *r = (Ring *)ring;
      const int at = given[1];
      switch (given[0]) { ${cases.map((code, index) => `case ${index}: { ${code}; } break;`).join("\n")} }
      return 0;
    }${ending === "cpp" ? "}" : ""}`;
  const ring = await loadSubject({ ...(await bundleRing(write(`cases.${ending}`, text))), stage: "properties" });
  return (index, at) => {
    try {
      return openRing(ring, { capacity: 4 }).producers[0].write(Int32Array.of(index, at)) && "";
    } catch ({ message }) {
      return message;
    }
  };
}

const STRUCTS = `typedef struct { int count; float data[1]; } One;
  typedef struct { int count; float data[0]; } None;
  typedef struct { int count; float data[]; } Flexible;
  typedef struct { struct { int count; short last[3]; } inner; float data[4], gain, rows[2][3]; struct { int value; } cells[2]; float *end; } Ring;`;
/** Each with the greatest index that is right, and the length that the next one is outside of. */
const INDEXED = [
  ["r->data[at] = 1", 3, 4],
  ["r->gain = r->data[at]", 3, 4],
  ["r->inner.last[at] = 1", 2, 3],
  ["r->rows[0][at] = 1", 2, 3],
  ["r->cells[at].value = 1", 1, 2],
  ["r->end = &r->data[at]", 4, 4],
  ["float *slot = &r->data[at]; r->gain = 2; *slot = 1", 3, 4],
  ["const float *slot = r->data + at; r->gain = slot[0]", 3, 4],
  ["*(r->data + at) = 1", 3, 4],
  ["__atomic_store_n(&r->inner.last[at], 1, __ATOMIC_RELAXED)", 2, 3],
  ["float *slot = &r->data[at]; if (at == 4) slot = r->data; *slot = 1", 4, 4],
  ["float *slot = &r->data[at]; *--slot = 1", 4, 4],
  ["float *end = r->data; r->end = &r->data[at]; *end = 1", 4, 4],
  ["__atomic_load_n(&r->inner.last[at] - 1, __ATOMIC_RELAXED)", 3, 3],
  ["One *one = (One *)ring; float *slot = &one->data[at]; *slot = 1", 50],
  ["((One *)ring)->data[at] = 1", 50],
  ["((None *)ring)->data[at] = 1", 50],
  ["((Flexible *)ring)->data[at] = 1", 50],
];
/** Each with what it does past the end of its array at index 3. */
const COPIES = [
  ["memcpy(&r->data[at], given, 8)", "writes"],
  ["memmove(&r->end, (char *)(r->data + at), 8)", "reads"],
  ["memset(r->data + at, 0, 2 * sizeof(float))", "writes"],
  ["memcpy(&r->rows[0][at], given, 8)"],
  ["memcpy(&((One *)ring)->data[at], given, 8); One *one = (One *)ring; memcpy(one->data + at - 2, given, 8)"],
  [
    "Flexible *f = (Flexible *)ring; None *n = (None *)ring; memcpy(&f->data[at], n->data + at, 0); memset(f->data + at - 2, 0, 8)",
  ],
  ["r->end = (float *)(&r->end + 1); memcpy(r->end + at - 2, given, 8)"],
];

for (const compiler of ["gcc", "clang", "g++", "clang++"]) {
  test.skipIf(lacks(compiler))(`with ${compiler}, an index outside an array in a struct fails`, async () => {
    const run = await runnerOf(
      compiler,
      STRUCTS,
      [...INDEXED, ...COPIES].map(([code]) => code),
    );
    expect(INDEXED.map(([code, last], index) => [code, run(index, last), run(index, last + 1)])).toEqual(
      INDEXED.map(([code, last, length]) => [code, 0, length ? `uses index ${last + 1} of an array of ${length}` : 0]),
    );
    expect(run(0, -1)).toBe("uses index -1 of an array of 4");
    const copying = (index, at) => run(INDEXED.length + index, at);
    expect(COPIES.map((_, index) => [copying(index, 2), copying(index, 3)])).toEqual(
      COPIES.map(([, verb]) => [0, verb ? `${verb} 8 bytes at offset 12 of an array, which has 16` : 0]),
    );
  });
}

for (const compiler of ["g++", "clang++"]) {
  test.skipIf(lacks(compiler))(
    `with ${compiler}, so does one of a std::array, unless it may be for the end`,
    async () => {
      const ring =
        "#include <array>\n#include <atomic>\n#include <cstring>\n#include <new>\nusing Slots = std::array<int, 4>;\nstruct Ring { Slots data; std::atomic<int> words[4]; int *end; };";
      const run = await runnerOf(compiler, ring, ["r->data[at] = 1", "std::memcpy(r->data.data() + at, given, 8)"]);
      expect([run(1, 2), run(1, 3)]).toEqual([0, "writes 8 bytes at offset 12 of an array, which has 16"]);
      expect([run(0, 3), run(0, 4)]).toEqual([0, "uses index 4 of an array of 4"]);
      const taking = await runnerOf(compiler, ring, [
        "r->end = &r->data[at]",
        "int &slot = r->data[at]; slot = 1",
        "new (&r->data[at]) int(1)",
        "r->words[at].store(1)",
      ]);
      for (const used of [1, 2, 3])
        expect([taking(used, 3), taking(used, 4)]).toEqual([0, "uses index 4 of an array of 4"]);
      expect([taking(0, 4), taking(0, 5)]).toEqual([0, "uses index 5 of an array of 4"]);
    },
  );
}

test.skipIf(lacks("g++"))("a copy whose array cannot be named is still compiled", async () => {
  const run = await runnerOf("g++", "struct Ring { void clear(int at) { memset(this + at, 0, 1); } };", [
    "r->clear(at)",
  ]);
  expect([run(0, 1), run(0, 1024)]).toEqual([0, "writes 1 byte at offset 1024 of an allocation, which has 1024"]);
});

describe("a slot that the sanitizer does not report", () => {
  const NO_ACQUIRE = [/(?<=return false;\n {2})atomic_thread_fence\(memory_order_acquire\);(?=\n {2}\*value)/, ""];
  const slots = (declaration, store, load) => [
    ["typedef uint32_t", `${declaration}\n$&`],
    ["int32_t data[]", "Slot data[]"],
    ["sizeof(int32_t)", "sizeof(Slot)"],
    ["slots] = value", `slots] = ${store}`],
    [/\*value = (.*);/, `*value = ${load};`],
  ];
  const byValue = (length) =>
    slots(
      `typedef struct { int32_t part[${length}]; } Slot; __attribute__((noinline)) int32_t first(Slot slot) { return slot.part[0]; }`,
      "(Slot){{value}}",
      "first($1)",
    );
  const VECTOR = slots(
    "typedef int32_t Slot __attribute__((vector_size(32), aligned(4)));",
    "(Slot){value}",
    "(*(volatile Slot *)&$1)[0]",
  );

  for (const [compiler, name, edits, flags, isRightTried] of [
    ["gcc", "a struct that is passed by value", byValue(3), "", true],
    ["clang", "a large struct that is passed by value", byValue(64), "", true],
    ["clang", "a long double", slots("typedef long double Slot;", "(Slot)value", "(int32_t)$1"), ""],
    ["clang", "a vector of 32 bytes", VECTOR, "-mavx2", true],
    [
      "gcc",
      "what mempcpy reads",
      [[/\*value = (.*);/, "void *mempcpy(void *, const void *, size_t); mempcpy(value, &$1, 4);"]],
      "",
    ],
    [
      "gcc",
      "a volatile word",
      [[/\*value = (.*);/, "*value = *(volatile int32_t *)&$1;"]],
      "--param tsan-distinguish-volatile=1",
    ],
  ]) {
    test.skipIf(lacks(compiler) || (flags === "-mavx2" && !HAS_AVX2))(`is seen with ${compiler}: ${name}`, async () => {
      vi.stubEnv("CFLAGS", flags);
      expect(await verdict(compiler, [NO_ACQUIRE, ...edits])).toBe("memory.no-race");
      if (isRightTried) expect(await verdict(compiler, edits)).toBe("pass");
    });
  }

  test.skipIf(lacks("rustc"))("is seen with rustc: 12 bytes that are read as volatile", async () => {
    const edits = [
      ["UnsafeCell<i32>", "UnsafeCell<[i32; 3]>"],
      ["|_| 0.into()", "|_| [0; 3].into()"],
      [/\*(.*) = value;/, "$1.write_volatile([value, 0, 0]);"],
      [/\*value = \*(.*);/, "*value = $1.read_volatile()[0];"],
    ];
    expect(await verdict("rustc", [[/fence\(Acquire\);(?=\n.*\*value)/, ""], ...edits])).toBe("memory.no-race");
    expect(await verdict("rustc", edits)).toBe("pass");
  });
});

describe("what a standard library has compiled already", () => {
  test.skipIf(lacks("g++"))("is seen for the links of a std::list", async () => {
    const edits = [
      ["#include <memory>", "$&\n#include <list>"],
      ["[]> data;", "$& std::list<int> notes{1};"],
      [
        "int32_t value) {",
        "$& ring->notes.push_back(value); ring->notes.pop_front(); if (ring->notes.back() != value) abort();",
      ],
      ["int32_t *value) {", "$& if (ring->notes.empty()) abort();"],
    ];
    expect(await verdict("g++", edits)).toBe("memory.no-race");
  });

  test.skipIf(lacks("rustc"))("is seen for a Vec<u8> that grows", async () => {
    const edits = [
      ["    tail: Counter,", "$& notes: UnsafeCell<Vec<u8>>,"],
      ["tail: 0.into(),", "$& notes: Vec::new().into(),"],
      ["value: i32) -> bool {", "$& (*ring.notes.get()).push(1);"],
    ];
    expect(await verdict("rustc", edits)).toBe("pass");
  });
});

describe("what cannot be seen is named", () => {
  const INTRINSICS = ["typedef uint32_t", "#include <immintrin.h>\n$&"];
  const MASKED = [/\*value = (.*);/, "*value = _mm_maskload_epi32(&$1, _mm_cvtsi32_si128(-(int)ring->slots))[0];"];
  const inRustPush = (code) => [["value: i32) -> bool {", `$& ${code}`]];

  for (const [compiler, edits, reason] of [
    ["gcc", [INTRINSICS, MASKED], /an intrinsic at ring\.c:\d+ \(vpmaskmovd/],
    [
      "clang",
      [INTRINSICS, [/(ring->data.*) = value;/, "_mm_stream_si32(&$1, value);"]],
      /an intrinsic at ring\.c:\d+ \(movnti/,
    ],
    [
      "clang",
      [
        ["typedef uint32_t", '__asm__(".text; barrier: mfence; ret"); void barrier(void); $&'],
        ["int32_t value) {", "$& barrier();"],
      ],
      /inline assembly.*mfence/,
    ],
    ["rustc", inRustPush('std::arch::asm!("mfence");'), /inline assembly at ring\.rs:\d+ \(mfence\)/],
    [
      "rustc",
      inRustPush("ring.tail.fetch_max(std::hint::black_box(0), Relaxed);"),
      /an intrinsic at ring\.rs:\d+ \(lock/,
    ],
    ["rustc", inRustPush("std::hint::black_box(std::process::id());"), /calls std::process::id,/],
  ]) {
    test.skipIf(lacks(compiler) || !HAS_AVX2)(`with ${compiler}: ${reason.source}`, async () => {
      vi.stubEnv("CFLAGS", "-mavx2");
      expect(await verdict(compiler, edits)).toMatch(reason);
    });
  }

  test.skipIf(lacks("rustc"))("but a panic is a failure", async () => {
    expect(await verdict("rustc", inRustPush('u8::try_from(value + 300).expect("small");'))).toBe("call.no-crash");
  });
});

for (const compiler of ["gcc", "clang"]) {
  test.skipIf(lacks(compiler))(`with ${compiler}, a __sync call is a full barrier, but for a lock's`, async () => {
    useCompiler(compiler);
    const withBarrier = (call) => {
      const edits = [[/atomic_thread_fence\(memory_order_seq_cst\)/g, `{ int own = 0; ${call}; }`]];
      return verdictBetweenThreads(write("sync.c", editedRing("sleeping.c", edits)));
    };
    expect(await withBarrier("__sync_fetch_and_add(&own, 1)")).toBe("pass");
    expect(await withBarrier("__sync_lock_test_and_set(&own, 1); __sync_lock_release(&own)")).toBe("wait.wakes");
  });
}
