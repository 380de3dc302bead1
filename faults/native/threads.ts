import { everywhere, type NativeFault, type SourceEdit } from "./fault.js";

const RACES = { stage: "interleave", clause: "memory.no-race" } as const;
const IN_BULK = { ...RACES, twin: "spare-slot" } as const;
const WAKES = { stage: "interleave", clause: "wait.wakes" } as const;

/** Moves the line that stores an index above the `lines` before it. */
function storedSooner(index: string, lines: number): SourceEdit {
  return [new RegExp(`((?:.*\\n){${lines}})(.*(?:store_explicit\\(&ring->${index}|${index}_?\\.store).*\\n)`), "$2$1"];
}

export const THREAD_FAULTS: Readonly<Record<string, NativeFault>> = {
  "published-early": {
    ...IN_BULK,
    kind: "The index or count is published before the data",
    ...everywhere(storedSooner("head", 2)),
  },
  "released-early": {
    ...IN_BULK,
    kind: "Room is released before the data is copied out",
    ...everywhere(storedSooner("tail", 2)),
  },
  "relaxed-store": {
    ...IN_BULK,
    kind: "A relaxed store publishes",
    c: [["order_release", "order_relaxed"]],
    rs: [["Release", "Relaxed"]],
  },
  "relaxed-load": {
    ...IN_BULK,
    kind: "A relaxed load sees room",
    c: [["order_acquire", "order_relaxed"]],
    rs: [["Acquire", "Relaxed"]],
  },
  "volatile-indices": {
    ...IN_BULK,
    kind: "`volatile` in place of atomics",
    c: [
      ["_Atomic", "volatile"],
      [/atomic_load_explicit\(&(\S+), \w+\)/g, "$1"],
      [/atomic_store_explicit\(&(\S+), (.*), \w+\)/g, "$1 = $2"],
    ],
    cpp: [
      [/std::atomic<size_t>/g, "volatile size_t"],
      [/\.load\(.*\)/g, ""],
      [/\.store\((.*), \S+\)/g, " = $1"],
    ],
    rs: [
      [/\.load\(\w+\)/g, ".as_ptr().read_volatile()"],
      [/\.store\((.*), \w+\)/g, ".as_ptr().write_volatile($1)"],
    ],
  },
  "plain-indices": {
    ...RACES,
    twin: "counted",
    kind: "Indices are shared without `Atomics`",
    c: [["atomic_size_t", "size_t"]],
    cpp: [["std::atomic<size_t>", "size_t"]],
    rs: [
      ["count: AtomicUsize", "count: Cell<usize>"],
      [/load\(Acquire\)/g, "get()"],
      ["fetch_add(1, Release)", "set(ring.count.get() + 1)"],
      ["fetch_sub(1, Release)", "set(ring.count.get() - 1)"],
    ],
  },
  "fence-after-the-store": {
    ...RACES,
    twin: "fenced",
    kind: "A fence on the wrong side of the store",
    ...everywhere(storedSooner("head", 1)),
  },
  "compiler-fence-only": {
    ...RACES,
    twin: "fenced",
    kind: "A fence that holds back only the compiler",
    c: [["atomic_thread_fence(memory_order_release)", "atomic_signal_fence(memory_order_release)"]],
    rs: [["fence(Release)", "compiler_fence(Release)"]],
  },
  "mixed-sizes": {
    ...RACES,
    twin: "fenced",
    kind: "Atomics of mixed sizes",
    c: [[/(?<=tail == ).*relaxed\)/, "(Counter)__atomic_load_n((uint64_t *)ring, __ATOMIC_RELAXED)"]],
    rs: [
      ["pub struct", "#[repr(C)]\npub struct"],
      ["tail == ring.head.load(Relaxed)", "tail == (*(ring as *const Ring as *const AtomicU64)).load(Relaxed) as u32"],
    ],
  },
  "count-loaded-then-stored": {
    twin: "counted",
    stage: "interleave",
    clause: "threads.no-loss",
    kind: "Both sides update one count without an atomic add",
    c: [["count -= 1", "count = count - 1"]],
    rs: [["fetch_sub(1, Release)", "store(ring.count.load(Acquire) - 1, Release)"]],
  },
  "failed-lock-ignored": {
    ...RACES,
    twin: "growing",
    kind: "The code goes on after failing to get its lock",
    c: [["mtx_lock", "mtx_trylock"]],
    cpp: [["lock_guard held(ring->mutex)", "unique_lock held(ring->mutex, std::try_to_lock)"]],
    rs: [["_held = ring.0.lock()", "_held = ring.0.try_lock()"]],
  },
  "wake-up-lost": {
    ...WAKES,
    twin: "sleeping",
    kind: "A wake-up is lost",
    c: [[/if \(.*head.* == tail\) (?=sem_wait|ring->futex)/, ""]],
    rs: [["if ring.head.load(Acquire) == tail", "if true"]],
  },
  "wake-up-lost-without-a-fence": {
    ...WAKES,
    twin: "sleeping",
    kind: "A wake-up is lost",
    only: "where a load after a release store returns an older value",
    ...everywhere([/.*fence\((memory_order_seq_cst|SeqCst)\);\n/, ""]),
  },
  "wakes-one-of-two-kinds": {
    ...WAKES,
    twin: "blocking",
    kind: "One waiter is woken where two kinds wait on one word",
    c: [[/cond_broadcast/g, "cond_signal"]],
    cpp: [[/notify_all/g, "notify_one"]],
    rs: [[/notify_all/g, "notify_one"]],
  },
  "lapped-reader-keeps-its-copy": {
    twin: "lossy",
    stage: "interleave",
    clause: "threads.no-duplicate",
    kind: "A lapped reader keeps what it copied",
    c: [[/if \((\S*compare_exchange.*)\) return true;/, "$1;\n    return true;"]],
    rs: [["if ring.claim(tail)", "if ring.claim(tail) || true"]],
  },
};
