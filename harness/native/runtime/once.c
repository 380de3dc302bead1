// One-time initialisation for the instrumented build: pthread_once, call_once, std::call_once and Rust's Once, on
// which OnceLock and LazyLock are built. The guards of C++'s local statics are mutexes, in locks.c.
#include "runtime.h"

#include <limits.h>
#include <math.h>

// A thread is running the initialiser, and another waits for it. No library uses these bits of its word.
enum { BUSY = 1 << 30, AWAITED = 1 << 29 };

typedef struct {
  void *word;
  // What the word is to hold once the initialiser has ended, in whatever way.
  uint32_t state;
  uintptr_t caller;
} Turn;

// False if the initialiser has run. Otherwise this thread is to run it, and then to end its turn.
static bool take_turn(Turn *turn, bool (*is_done)(uint32_t state, void *), void *context) {
  const Word word = WORD(turn->word);
  for (;;) {
    const uint32_t seen = turn->state = update_lock(LOAD, word, 0, 0, ACQUIRE, turn->caller);
    if (!(seen & BUSY) && is_done(seen, context)) return false;
    const uint32_t marked = seen | (seen & BUSY ? AWAITED : BUSY);
    if (update_lock(COMPARE_EXCHANGE, word, seen, marked, ACQUIRE, turn->caller) != seen) continue;
    if (!(seen & BUSY)) return true;
    wait_on(word, marked, INFINITY, ONLY_WHEN_WOKEN, turn->caller);
  }
}

static void end_turn(Turn *turn) {
  if (update_lock(EXCHANGE, WORD(turn->word), turn->state, 0, RELEASE, turn->caller) & AWAITED) wake(WORD(turn->word), INT_MAX, turn->caller);
}

static bool is_set(uint32_t state, void *context) { return state != 0; }

EXPORT int __wrap_pthread_once(void *word, void (*initialise)(void)) {
  Turn found = {word, .caller = CALLER};
  if (!take_turn(&found, is_set, NULL)) return 0;
  // An initialiser of std::call_once may throw, and the next caller then tries again.
  __attribute__((cleanup(end_turn))) Turn turn = found;
  initialise();
  turn.state = 1;
  return 0;
}
SAME_AS(__wrap_pthread_once, __wrap_call_once);

// Which number means "complete" differs between versions of Rust. So its own Once::call is run on a copy of the word.
typedef void RustOnce(uint32_t *word, bool ignores_poison, void *closure, void *const *methods, void *location);

static void note_called(bool *is_called) { *is_called = true; }

static bool is_complete(uint32_t state, void *call) {
  // The table of a `dyn FnMut`: its destructor, size and alignment, and then its methods.
  void *const methods[] = {NULL, (void *)1, (void *)1, note_called, note_called};
  bool is_called = false;
  ((RustOnce *)call)(&state, true, &is_called, methods, NULL);
  return !is_called;
}

EXPORT void ringkit_rust_once(void *word, bool ignores_poison, void *closure, void *const *methods, void *location, RustOnce *call) {
  Turn turn = {word, .caller = CALLER};
  if (!take_turn(&turn, is_complete, call)) return;
  call(&turn.state, ignores_poison, closure, methods, location);
  end_turn(&turn);
}
