import { describe, expect, test, vi } from "vitest";
import { lacks, scratchSources } from "../../testing/native.js";
import { runStage } from "../../testing/run-stage.js";
import { STAGES, smallRing, verdictOf } from "./fixtures/small-rings.js";

const { write } = scratchSources();
const PASSES = /^pass$/;
const ENDINGS = { gcc: "c", clang: "c", "g++": "cpp", rustc: "rs" };
const including = (...headers) => headers.map((header) => `#include <${header}>\n`).join("");

const WOKEN_SPURIOUSLY = /^fail .* The wait at ring\.\w+:\d+ wakes spuriously, as it may: it needs a loop/;
const C11_CONDITION = {
  top: including("threads.h"),
  fields: "mtx_t mutex; cnd_t filled;",
  create: "mtx_init(&ring->mutex, mtx_plain), cnd_init(&ring->filled);",
  publish: "mtx_lock(&ring->mutex), PUBLISH, cnd_signal(&ring->filled), mtx_unlock(&ring->mutex);",
};
const c11Wait = (word) =>
  `mtx_lock(&ring->mutex); ${word} (EMPTY) cnd_wait(&ring->filled, &ring->mutex); mtx_unlock(&ring->mutex);`;
const CPP_CONDITION = {
  top: including("condition_variable"),
  fields: "std::mutex mutex; std::condition_variable filled;",
  publish: "{ std::lock_guard held(ring->mutex); PUBLISH; } ring->filled.notify_one();",
};
const RUST_CONDITION = {
  fields: "mutex: Mutex<()>, filled: Condvar",
  publish: "{ let _held = ring.mutex.lock(); ring.head.store(head + 1, Release); } ring.filled.notify_one();",
};
const rustWait = (word, wait) =>
  `let mut held = ring.mutex.lock().unwrap(); ${word} ring.is_empty() { held = ring.filled.${wait}; } drop(held);`;
const FUTEX = {
  top: including("linux/futex.h", "sys/syscall.h", "unistd.h"),
  publish: "PUBLISH; syscall(SYS_futex, &ring->head, FUTEX_WAKE, 1);",
};
const weakly = (statement) =>
  statement.replace(
    "SWAP",
    "__atomic_compare_exchange_n(&ring->head, &head, head + 1, true, __ATOMIC_RELEASE, __ATOMIC_RELAXED)",
  );
const TWO_STORES = {
  publish:
    "__atomic_store_n(&ring->head, head, __ATOMIC_RELEASE); __atomic_store_n(&ring->head, head + 1, __ATOMIC_RELAXED);",
};
const SEQUENCE_ENDED = /^fail memory.no-race: .* is relaxed: .* In C\+\+20 and Rust, an earlier release store/;
const EVENT = {
  top: including("poll.h", "sys/eventfd.h", "unistd.h"),
  fields: "int bell;",
  create: "ring->bell = eventfd(0, 0);",
  publish: "PUBLISH; eventfd_write(ring->bell, 1);",
};
const NAP = "usleep(1000);";

/** Each is a name, a compiler, the parts of a ring, and what the interleave stage must say. */
const EXPLORED = [
  ["cnd_wait under an if", "clang", { ...C11_CONDITION, wait: c11Wait("if") }, WOKEN_SPURIOUSLY],
  ["cnd_wait in a loop", "gcc", { ...C11_CONDITION, wait: c11Wait("while") }, PASSES],
  [
    "a loop that is never signalled",
    "gcc",
    { ...C11_CONDITION, publish: "PUBLISH;", wait: c11Wait("while") },
    /^fail wait.wakes: (?!.*spurious)/,
  ],
  [
    "std::condition_variable under an if",
    "g++",
    { ...CPP_CONDITION, wait: "{ std::unique_lock held(ring->mutex); if (EMPTY) ring->filled.wait(held); }" },
    WOKEN_SPURIOUSLY,
  ],
  [
    "Condvar under an if",
    "rustc",
    { ...RUST_CONDITION, wait: rustWait("if", "wait(held).unwrap()") },
    WOKEN_SPURIOUSLY,
  ],
  [
    "a panic that takes two threads",
    "rustc",
    { publish: "ring.head.store(head + 1, Release); assert!(!ring.is_empty());" },
    /^fail call.no-crash: .* panicked: assertion failed/,
  ],
  [
    "Condvar with a time-out, in a loop",
    "rustc",
    { ...RUST_CONDITION, wait: rustWait("while", "wait_timeout(held, Duration::from_secs(9)).unwrap().0") },
    PASSES,
  ],
  [
    "a futex under an if",
    "gcc",
    {
      ...FUTEX,
      fields: "uint32_t bell;",
      publish:
        "PUBLISH; __atomic_store_n(&ring->bell, head + 1, __ATOMIC_RELEASE); syscall(SYS_futex, &ring->bell, FUTEX_WAKE, 1);",
      wait: "if (EMPTY) syscall(SYS_futex, &ring->bell, FUTEX_WAIT, tail, NULL);",
    },
    WOKEN_SPURIOUSLY,
  ],
  [
    "a semaphore, which needs no loop",
    "gcc",
    {
      top: including("semaphore.h"),
      fields: "sem_t items;",
      publish: "PUBLISH; sem_post(&ring->items);",
      wait: "sem_wait(&ring->items);",
    },
    PASSES,
  ],
  [
    "a weak compare-and-swap with no loop",
    "gcc",
    { publish: weakly("SWAP;") },
    /^fail threads.no-loss: .* The weak compare-and-swap at ring.c:\d+ fails spuriously/,
  ],
  ["a weak compare-and-swap in a loop", "gcc", { publish: weakly("while (!SWAP);") }, PASSES],
  [
    "a weak compare-and-swap in a loop that sleeps",
    "gcc",
    { top: including("unistd.h"), publish: weakly(`while (!SWAP) ${NAP}`) },
    PASSES,
  ],
  [
    "a slot that still holds its first value",
    "clang",
    {
      fields: "int32_t *copies[2];",
      publish:
        "int32_t *copy = calloc(1, 4); __atomic_store_n(&ring->copies[head % ring->slots], copy, __ATOMIC_RELEASE); __atomic_store_n(copy, value, __ATOMIC_RELAXED); __atomic_store_n(&ring->head, head + 1, __ATOMIC_RELAXED);",
      wait: `if (EMPTY) return false; int32_t *copy; while (!(copy = __atomic_exchange_n(&ring->copies[tail % ring->slots], NULL, __ATOMIC_ACQUIRE)));
      *value = __atomic_load_n(copy, __ATOMIC_RELAXED); __atomic_store_n(&ring->tail, tail + 1, __ATOMIC_RELEASE); return true;`,
      traits: { whenShort: "partial" },
    },
    /^fail .* The load of \S+ at ring.c:\d+ returns an older value: nothing orders it after the store at ring.c:\d+\.$/,
  ],
  ["a relaxed store after a release, in C", "gcc", TWO_STORES, PASSES],
  ["a relaxed store after a release, in C++", "g++", TWO_STORES, SEQUENCE_ENDED],
  [
    "a relaxed store after a release, in Rust",
    "rustc",
    { publish: "ring.head.store(head, Release); ring.head.store(head + 1, Relaxed);" },
    SEQUENCE_ENDED,
  ],
  [
    "a local static",
    "g++",
    {
      top: "static volatile int setting = 5;\nstatic int key() { static int *kept = new int(setting); return *kept; }",
      key: "key()",
    },
    PASSES,
  ],
  [
    "std::call_once",
    "g++",
    {
      top: including("mutex"),
      fields: "std::once_flag once; int key;",
      enter: "std::call_once(ring->once, [&] { ring->key += 5; });",
      key: "ring->key",
    },
    PASSES,
  ],
  [
    "pthread_once and a key",
    "clang",
    {
      top: `${including("pthread.h")}static pthread_once_t once; static pthread_key_t own; static void make(void) { pthread_key_create(&own, free); }`,
      enter:
        "pthread_once(&once, make); int *calls = pthread_getspecific(own); if (!calls) pthread_setspecific(own, calls = calloc(1, 4)); ++*calls;",
    },
    PASSES,
  ],
  [
    "call_once",
    "gcc",
    {
      top: `${including("threads.h")}static once_flag once; static int key; static void make(void) { key += 5; }`,
      enter: "call_once(&once, make);",
      key: "key",
    },
    PASSES,
  ],
  [
    "a flag in place of call_once",
    "gcc",
    { top: "static int key;", enter: "if (!key) key = 5;", key: "key" },
    /^fail memory.no-race/,
  ],
  [
    "Once, OnceLock and LazyLock",
    "rustc",
    {
      top: "static ONCE: Once = Once::new(); static mut RUNS: i32 = 0; static LAZY: LazyLock<Box<i32>> = LazyLock::new(|| Box::new(4));",
      fields: "key: OnceLock<i32>",
      enter: "ONCE.call_once(|| RUNS += 1); let key = *ring.key.get_or_init(|| **LAZY + RUNS);",
      key: "key",
    },
    PASSES,
  ],
  [
    "thread_local! with a destructor",
    "rustc",
    {
      top: "thread_local!(static CALLS: RefCell<Vec<u8>> = RefCell::new(Vec::with_capacity(4)));",
      enter: "CALLS.with_borrow_mut(|calls| { calls.clear(); calls.push(1) });",
    },
    PASSES,
  ],
  [
    "every clock",
    "gcc",
    {
      top: including("sys/time.h", "time.h", "threads.h"),
      fields: "mtx_t mutex; cnd_t idle;",
      wait: `while (EMPTY) { struct timeval now; gettimeofday(&now, NULL); struct timespec until; timespec_get(&until, TIME_UTC);
      if (now.tv_sec > time(NULL) || clock() / CLOCKS_PER_SEC < until.tv_sec) abort();
      until.tv_nsec += 1000000; mtx_lock(&ring->mutex), cnd_timedwait(&ring->idle, &ring->mutex, &until), mtx_unlock(&ring->mutex); }`,
    },
    PASSES,
  ],
  [
    "an eventfd that is read",
    "gcc",
    { ...EVENT, wait: "for (uint64_t count; EMPTY;) read(ring->bell, &count, 8);" },
    PASSES,
  ],
  [
    "an eventfd that counts the elements",
    "clang",
    { ...EVENT, create: "ring->bell = eventfd(0, EFD_SEMAPHORE);", wait: "uint64_t one; read(ring->bell, &one, 8);" },
    PASSES,
  ],
  [
    "two eventfds that are polled",
    "gcc",
    {
      ...EVENT,
      fields: "int bell, stop;",
      create: "ring->stop = eventfd(0, 0), ring->bell = eventfd(0, EFD_NONBLOCK);",
      wait: "for (uint64_t count; EMPTY; eventfd_read(ring->bell, &count)) poll((struct pollfd[]){{ring->stop, POLLIN}, {ring->bell, POLLIN}}, 2, -1);",
    },
    PASSES,
  ],
  [
    "an eventfd that is written too soon",
    "gcc",
    {
      ...EVENT,
      publish: "eventfd_write(ring->bell, 1); PUBLISH;",
      wait: "for (uint64_t count; EMPTY;) read(ring->bell, &count, 8);",
    },
    /^fail wait.wakes/,
  ],
  [
    "a pipe",
    "gcc",
    {
      top: including("fcntl.h", "unistd.h"),
      fields: "int ends[2];",
      create: "pipe(ring->ends);",
      publish: 'PUBLISH; write(ring->ends[1], "", 1);',
      wait: "char byte; read(ring->ends[0], &byte, 1);",
    },
    /^incomplete .* calls (read|write) on a file descriptor that is not an eventfd/,
  ],
  [
    "atomic::wait",
    "g++",
    {
      top: including("atomic"),
      publish: "PUBLISH; std::atomic_ref(ring->head).notify_one();",
      wait: "std::atomic_ref(ring->head).wait(tail, std::memory_order_acquire);",
    },
    PASSES,
  ],
  [
    "a node on the stack that its owner spins on",
    "gcc",
    {
      fields: "int *waiter;",
      publish:
        "PUBLISH; int *waiter = __atomic_exchange_n(&ring->waiter, NULL, __ATOMIC_SEQ_CST); if (waiter) __atomic_store_n(waiter, 1, __ATOMIC_SEQ_CST);",
      wait: `while (EMPTY) { int is_woken = 0; __atomic_exchange_n(&ring->waiter, &is_woken, __ATOMIC_SEQ_CST);
      if (EMPTY || !__atomic_exchange_n(&ring->waiter, NULL, __ATOMIC_SEQ_CST)) while (!__atomic_load_n(&is_woken, __ATOMIC_SEQ_CST)); }`,
    },
    /^incomplete .* shares a variable on a thread's stack/,
  ],
  [
    "a caller's array that the peer reads",
    "gcc",
    {
      ...C11_CONDITION,
      fields: `${C11_CONDITION.fields} volatile int32_t *target;`,
      publish:
        "mtx_lock(&ring->mutex); if (ring->target) *ring->target = value; PUBLISH, cnd_signal(&ring->filled), mtx_unlock(&ring->mutex);",
      wait: "mtx_lock(&ring->mutex); ring->target = value; while (EMPTY) cnd_wait(&ring->filled, &ring->mutex); ring->target = NULL; mtx_unlock(&ring->mutex);",
    },
    /^incomplete .* shares its caller's array with another thread/,
  ],
];

const NO_LEAK = { destroy: "free(ring);" };
/** The same for the properties stage. */
const PLAYED = [
  [
    "a call that watches the clock for a minute",
    "gcc",
    {
      top: including("time.h"),
      enter: "for (const time_t end = time(NULL) + 60; ring->head == ring->tail && time(NULL) < end;);",
    },
    PASSES,
  ],
  [
    "a static that was allocated as the library was loaded",
    "g++",
    {
      top: `${including("vector")}static std::vector<int> sizes(1);`,
      create: "sizes.push_back(slots);",
      destroy: "delete ring;",
    },
    PASSES,
  ],
  [
    "a thread-local that both sides of one thread use",
    "gcc",
    {
      top: "static __thread int key;",
      traits: { threads: "none" },
      create: "key = 5;",
      enter: "if (key != 5) abort();",
      ...NO_LEAK,
    },
    PASSES,
  ],
  [
    "a thread-local list that the destructor leaves",
    "g++",
    {
      top: "static thread_local int *joined;",
      fields: "int **list;",
      publish: "PUBLISH; if (!joined) joined = new int, ring->list = &joined;",
      destroy: "if (ring->list) delete *ring->list; delete ring;",
    },
    PASSES,
  ],
  [
    "what a static, a thread-local or a key still holds",
    "gcc",
    {
      top: `${including("pthread.h")}static void **cache; static __thread void *own;`,
      fields: "pthread_key_t key;",
      create: "pthread_key_create(&ring->key, free);",
      enter:
        "if (!cache) *(cache = malloc(8)) = malloc(1); if (!own) own = malloc(1), pthread_setspecific(ring->key, malloc(1));",
      ...NO_LEAK,
    },
    PASSES,
  ],
  [
    "a leak in a call",
    "gcc",
    { publish: "PUBLISH; ring->last = malloc(24);", fields: "void *last;", destroy: "free(ring->last), free(ring);" },
    /^fail destroy.releases: Destroying the ring leaves 1 allocation of 24 bytes, made at ring.c:18, that nothing points to\.$/,
  ],
  [
    "a destructor that reads what it has freed",
    "gcc",
    {
      publish: "PUBLISH; if (!ring->last) ring->last = malloc(4);",
      fields: "volatile int *last;",
      destroy: "free((void *)ring->last); if (ring->last) *ring->last; free(ring);",
    },
    /^fail memory.in-bounds: Destroying the ring reads memory that has been freed\.$/,
  ],
  [
    "a Drop that panics",
    "rustc",
    { destroy: 'assert!(ring.is_empty(), "not empty")' },
    /^fail call.no-crash: Destroying the ring panicked: not empty/,
  ],
  [
    "a thread_local! and a LazyLock",
    "rustc",
    {
      top: "thread_local!(static CALLS: RefCell<Vec<u8>> = RefCell::default()); static KEY: LazyLock<Box<i32>> = LazyLock::new(|| Box::new(4));",
      enter: "CALLS.with_borrow_mut(|calls| { calls.clear(); calls.push(1) });",
      key: "**KEY",
    },
    PASSES,
  ],
  [
    "an initialiser that throws once",
    "g++",
    {
      top: including("mutex"),
      fields: "std::once_flag once; int tries;",
      enter:
        "for (int again = 0; again < 2; again++) try { std::call_once(ring->once, [&] { if (ring->tries++ == 0) throw 1; }); } catch (int) {} if (ring->tries != 2) abort();",
    },
    PASSES,
  ],
  [
    "an eventfd that nothing closes",
    "gcc",
    {
      ...EVENT,
      create: `${EVENT.create} if (ring->bell > 600) abort();`,
      wait: "for (uint64_t count; EMPTY;) read(ring->bell, &count, 8);",
    },
    PASSES,
  ],
];

describe.each([
  ["interleave", EXPLORED],
  ["properties", PLAYED],
])("in %s", (stage, rings) => {
  for (const [name, compiler, parts, expected] of rings) {
    test.skipIf(lacks(compiler))(name, async () => {
      const ending = ENDINGS[compiler];
      vi.stubEnv({ c: "CC", cpp: "CXX", rs: "RUSTC" }[ending], compiler);
      const path = write(`ring.${ending}`, smallRing(ending, parts));
      const { text, finding } = await verdictOf(stage, path);
      expect(text).toMatch(expected);
      if (finding?.status !== "fail") return;
      const { clause, replay: run, message } = finding;
      const { failures } = await runStage(STAGES[stage], path, { loadedFor: stage, replay: { clause, run } });
      expect(failures).toMatchObject([{ clause, message }]);
    });
  }
});
