import { everywhere, type NativeFault, type SourceEdit } from "./fault.js";

const IN_BULK = { twin: "spare-slot", stage: "properties" } as const;
const ONE_BY_ONE = { twin: "fenced", stage: "properties" } as const;
const AFTER_HOURS = { twin: "fenced", stage: "overflow", clause: "overflow.counters" } as const;
const UNEVEN: SourceEdit = ["[1, 2, 4, 16, 128]", "[1, 2, 5, 10]"];
const BYTE_COUNTERS = { c: ["uint32_t Counter", "uint8_t Counter"], rs: ["= AtomicU32", "= AtomicU8"] } as const;

/** Statements at the start of a push, of the value 3 only. */
function onPushOfThree(c: string, rs: string): Pick<NativeFault, "c" | "rs"> {
  return {
    c: [["int32_t value) {", `$&\n  if (value == 3) { ${c} }`]],
    rs: [["value: i32) -> bool {", `$&\n    if value == 3 { ${rs} }`]],
  };
}

export const ONE_THREAD_FAULTS: Readonly<Record<string, NativeFault>> = {
  "full-reads-as-empty": {
    ...IN_BULK,
    kind: "Full reads as empty",
    clause: "read.count",
    rs: [
      ["capacity + 1", "capacity"],
      [/room = .*;/, "room = ring.slots - (head + ring.slots - tail) % ring.slots;"],
    ],
    c: [
      ["capacity + 1", "capacity"],
      [/room = .*;/, "room = ring->slots - (head + ring->slots - tail) % ring->slots;"],
    ],
    cpp: [
      ["capacity + 1", "capacity"],
      [/room = .*;/, "room = slots - (head + slots - tail) % slots;"],
    ],
  },
  "copy-not-split": {
    ...IN_BULK,
    kind: "A copy is not split at the end of storage",
    clause: "memory.in-bounds",
    ...everywhere([/first = .*;/, "first = count;"]),
  },
  "second-part-forgets-offset": {
    ...IN_BULK,
    kind: "The second part of a split copy uses a wrong source or target offset",
    clause: "order.fifo",
    ...everywhere([/source \+ first|source\.add\(first\)/, "source"]),
  },
  "bulk-copy-forgets-index": {
    ...IN_BULK,
    kind: "A bulk copy forgets the index",
    clause: "order.fifo",
    ...everywhere([/(?<=data|data\(\)) \+ head|\.add\(head\)/, ""]),
  },
  "all-or-nothing-drops-last": {
    ...IN_BULK,
    kind: "All-or-nothing says yes and drops the last element",
    clause: "full.reject",
    c: [
      [/\\?"realtime\\?": true/, '\\"whenFull\\": \\"reject\\"'],
      [
        /count = \S+\(count, room\);([^]*?)return count;/,
        "if (count > room + 1) return 0;\n  const size_t asked = count;\n  count = count < room ? count : room;$1return asked;",
      ],
    ],
    cpp: [
      ['"realtime": true', '"whenFull": "reject"'],
      [
        /count = \S+\(count, room\);([^]*?)return count;/,
        "if (count > room + 1) return 0;\n    const size_t asked = count;\n    count = std::min(count, room);$1return asked;",
      ],
    ],
    rs: [
      [/\\"realtime\\": true/, '\\"whenFull\\": \\"reject\\"'],
      [
        /(let count = count.min\(room\);[^]*?)count\n}/,
        "if count > room + 1 { return 0; }\n    let asked = count;\n    $1asked\n}",
      ],
    ],
  },
  "empty-read-never-returns": {
    ...IN_BULK,
    kind: "A zero-length call blocks or takes the wrap branch",
    clause: "call.returns",
    c: [["float *target, size_t count) {", "$&\n  for (volatile size_t left = count; left == 0;) {}"]],
    rs: [
      [
        "*mut f32, count: usize) -> usize {",
        "$&\n    while count == 0 && ring.head.load(Acquire) == ring.tail.load(Relaxed) {}",
      ],
    ],
  },
  "storage-one-short": {
    ...IN_BULK,
    kind: "A copy runs one past its allocation",
    clause: "memory.in-bounds",
    c: [["malloc(ring->slots *", "malloc(capacity *"]],
    cpp: [["data(slots)", "data(capacity)"]],
    rs: [["0.0; slots]", "0.0; capacity]"]],
  },
  "zero-lost": {
    ...ONE_BY_ONE,
    kind: "Falsy values are lost",
    clause: "value.exact",
    c: [[/return true;\n}\n$/, "return *value != 0;\n}\n"]],
    rs: [[/true\n}\n$/, "*value != 0\n}\n"]],
  },
  "overwrite-drops-newest": {
    twin: "lossy",
    stage: "properties",
    kind: '"Overwrite" drops the newest',
    clause: "full.overwrite",
    ...everywhere([/(?<= - 1\) )\S*compare_exchange.*;|ring.claim\(tail\);/, "return true;"]),
  },
  "growth-reorders": {
    twin: "growing",
    stage: "properties",
    kind: "Growth reorders",
    clause: "full.grow",
    c: [["data[(ring->oldest + at) % ring->slots]", "data[at]"]],
    cpp: [[/std::rotate.*/, ""]],
    rs: [[/queue.data.rotate_left.*/, ""]],
  },
  aborts: {
    ...ONE_BY_ONE,
    kind: "An assertion ends the process",
    clause: "call.no-crash",
    ...onPushOfThree("abort();", 'panic!("three is too many");'),
    cpp: onPushOfThree("throw std::bad_alloc();", "").c,
  },
  "signed-remainder": {
    ...AFTER_HOURS,
    kind: "A signed counter makes `%` negative",
    c: [[/(head|tail) % ring->slots/g, "(int)$1 % (int)ring->slots"]],
    rs: [[/(head|tail) as usize % ring.data.len\(\)/g, "($1 as i32 % ring.data.len() as i32) as usize"]],
  },
  "capacity-does-not-divide": {
    ...AFTER_HOURS,
    kind: "The capacity does not divide the counter's range",
    ...everywhere(UNEVEN),
  },
  "sixteen-bits-do-not-divide": {
    ...AFTER_HOURS,
    kind: "The capacity does not divide the counter's range",
    only: "with counters of 16 bits",
    c: [UNEVEN, ["uint32_t Counter", "uint16_t Counter"]],
    rs: [UNEVEN, ["= AtomicU32", "= AtomicU16"]],
  },
  "position-cut-to-32-bits": {
    ...AFTER_HOURS,
    kind: "A position is cut to 32 bits",
    c: [UNEVEN, ["uint32_t Counter", "uint64_t Counter"], ["[head %", "[(uint32_t)head %"]],
    rs: [UNEVEN, ["= AtomicU32", "= AtomicU64"], ["[head as", "[head as u32 as"]],
  },
  "narrow-counters-promoted": {
    ...AFTER_HOURS,
    kind: "Narrow counters are promoted before they are subtracted",
    c: [BYTE_COUNTERS.c, ["(Counter)(head", "(head"]],
    rs: [BYTE_COUNTERS.rs, ["head.wrapping_sub(tail)", "(head as i32 - tail as i32)"]],
  },
  "allocates-in-a-call": {
    twin: "spare-slot",
    stage: "realtime",
    kind: "A call allocates",
    clause: "realtime.no-allocation",
    c: [
      ["const float *source, size_t count) {", "$&\n  void *volatile scratch = malloc(count + 1);\n  free(scratch);"],
    ],
    rs: [["*const f32, count: usize) -> usize {", "$&\n    std::hint::black_box(vec![0u8; count + 1]);"]],
  },
  "locks-in-real-time": {
    twin: "growing",
    stage: "realtime",
    kind: "A call takes a lock",
    clause: "realtime.no-lock",
    c: [
      ['\\"whenFull\\": \\"grow\\"', '\\"realtime\\": true'],
      ["grow(ring);", "return mtx_unlock(&ring->mutex), false;"],
    ],
    cpp: [
      ['"whenFull": "grow"', '"realtime": true'],
      ["ring->grow();", "return false;"],
    ],
    rs: [
      ['"whenFull": "grow"', '"realtime": true'],
      [/queue.data.rotate_left.*/, "return false;"],
    ],
  },
};
