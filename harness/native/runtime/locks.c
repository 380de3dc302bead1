// Mutexes, condition variables, semaphores and the guards of local statics for the instrumented build, made of atomic accesses and of waits
// on a word, which the explorer knows already. All sides share one real thread, so the real ones would not do.
#include "runtime.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <threads.h>

enum { FREE, HELD, CONTENDED };

static uint32_t update(enum atomic_operation operation, void *word, uint32_t first, uint32_t second, enum order order, uintptr_t caller) {
  return update_lock(operation, WORD(word), first, second, order, caller);
}

static bool try_lock(void *word, uintptr_t caller) { return update(COMPARE_EXCHANGE, word, FREE, HELD, ACQUIRE, caller) == FREE; }

static bool lock_contended(void *word, const struct timespec *deadline, uintptr_t caller) {
  while (update(EXCHANGE, word, CONTENDED, 0, ACQUIRE, caller) != FREE)
    if (!wait_on(WORD(word), CONTENDED, ms_until(deadline, caller), ONLY_WHEN_WOKEN, caller)) return false;
  return true;
}

static bool lock_word(void *word, const struct timespec *deadline, uintptr_t caller) {
  return try_lock(word, caller) || lock_contended(word, deadline, caller);
}

static void unlock_word(void *word, uintptr_t caller) {
  if (update(EXCHANGE, word, FREE, 0, RELEASE, caller) == CONTENDED) wake(WORD(word), 1, caller);
}

static bool is_recursive(const pthread_mutex_t *mutex) { return mutex->__data.__kind == PTHREAD_MUTEX_RECURSIVE; }

static int lock(pthread_mutex_t *mutex, bool waits, const struct timespec *deadline, uintptr_t caller) {
  if (is_recursive(mutex) && update(LOAD, &mutex->__data.__owner, 0, 0, RELAXED, caller) == own_id())
    return update(ADD, &mutex->__data.__count, 1, 0, RELAXED, caller), 0;
  if (!(waits ? lock_word(mutex, deadline, caller) : try_lock(mutex, caller))) return waits ? ETIMEDOUT : EBUSY;
  if (is_recursive(mutex)) update(STORE, &mutex->__data.__owner, own_id(), 0, RELAXED, caller);
  return 0;
}

static int unlock(pthread_mutex_t *mutex, uintptr_t caller) {
  if (is_recursive(mutex) && update(LOAD, &mutex->__data.__count, 0, 0, RELAXED, caller) > 0)
    return update(SUB, &mutex->__data.__count, 1, 0, RELAXED, caller), 0;
  if (is_recursive(mutex)) update(STORE, &mutex->__data.__owner, 0, 0, RELAXED, caller);
  unlock_word(mutex, caller);
  return 0;
}

// A condition variable is a count of its signals. It is read by adding 0, which never gives an older value.
static int await_signal(void *count, pthread_mutex_t *mutex, const struct timespec *deadline, uintptr_t caller) {
  const uint32_t seen = update(ADD, count, 0, 0, RELAXED, caller);
  unlock(mutex, caller);
  const bool is_signalled = wait_on(WORD(count), seen, ms_until(deadline, caller), ALSO_SPURIOUSLY, caller);
  lock(mutex, true, NULL, caller);
  return is_signalled ? 0 : ETIMEDOUT;
}

static int send_signal(void *count, uint32_t waiters, uintptr_t caller) {
  update(ADD, count, 1, 0, RELAXED, caller);
  return wake(WORD(count), waiters, caller), 0;
}

// A semaphore's first word is its value, as sem_init leaves it.
static int take_one(uint32_t *value, bool waits, const struct timespec *deadline, uintptr_t caller) {
  for (uint32_t seen = 1;;) {
    const uint32_t found = update(COMPARE_EXCHANGE, value, seen, seen - 1, ACQUIRE, caller);
    if (found == seen) return 0;
    if (found == 0 && !(waits && wait_on(WORD(value), 0, ms_until(deadline, caller), ONLY_WHEN_WOKEN, caller)))
      return errno = waits ? ETIMEDOUT : EAGAIN, -1;
    seen = found ?: 1;
  }
}

static int as_c11(int error) { return error == 0 ? thrd_success : error == EBUSY ? thrd_busy : thrd_timedout; }

EXPORT int __wrap_pthread_mutex_lock(void *mutex) { return lock(mutex, true, NULL, CALLER); }
EXPORT int __wrap_pthread_mutex_trylock(void *mutex) { return lock(mutex, false, NULL, CALLER); }
EXPORT int __wrap_pthread_mutex_timedlock(void *mutex, Deadline deadline) { return lock(mutex, true, deadline, CALLER); }
EXPORT int __wrap_pthread_mutex_clocklock(void *mutex, int clock, Deadline deadline) { return lock(mutex, true, deadline, CALLER); }
EXPORT int __wrap_pthread_mutex_unlock(void *mutex) { return unlock(mutex, CALLER); }
EXPORT int __wrap_pthread_cond_wait(void *count, void *mutex) { return await_signal(count, mutex, NULL, CALLER); }
EXPORT int __wrap_pthread_cond_timedwait(void *count, void *mutex, Deadline deadline) { return await_signal(count, mutex, deadline, CALLER); }
EXPORT int __wrap_pthread_cond_clockwait(void *count, void *mutex, int clock, Deadline deadline) { return await_signal(count, mutex, deadline, CALLER); }
EXPORT int __wrap_pthread_cond_signal(void *count) { return send_signal(count, 1, CALLER); }
EXPORT int __wrap_pthread_cond_broadcast(void *count) { return send_signal(count, INT_MAX, CALLER); }
EXPORT int __wrap_pthread_spin_init(int *word) { return *word = FREE; }
EXPORT int __wrap_pthread_spin_lock(void *word) { return lock_word(word, NULL, CALLER), 0; }
EXPORT int __wrap_pthread_spin_trylock(void *word) { return try_lock(word, CALLER) ? 0 : EBUSY; }
EXPORT int __wrap_pthread_spin_unlock(void *word) { return unlock_word(word, CALLER), 0; }
EXPORT pthread_t __wrap_pthread_self(void) { return own_id(); }
SAME_AS(__wrap_pthread_self, __wrap_thrd_current);
SAME_AS(__wrap_pthread_self, __wrap_gettid);

EXPORT int __wrap_mtx_trylock(void *mutex) { return as_c11(lock(mutex, false, NULL, CALLER)); }
EXPORT int __wrap_mtx_timedlock(void *mutex, Deadline deadline) { return as_c11(lock(mutex, true, deadline, CALLER)); }
EXPORT int __wrap_cnd_timedwait(void *count, void *mutex, Deadline deadline) { return as_c11(await_signal(count, mutex, deadline, CALLER)); }
SAME_AS(__wrap_pthread_mutex_lock, __wrap_mtx_lock);
SAME_AS(__wrap_pthread_mutex_unlock, __wrap_mtx_unlock);
SAME_AS(__wrap_pthread_cond_wait, __wrap_cnd_wait);
SAME_AS(__wrap_pthread_cond_signal, __wrap_cnd_signal);
SAME_AS(__wrap_pthread_cond_broadcast, __wrap_cnd_broadcast);

// std::condition_variable. A std::unique_lock begins with the address of its mutex.
EXPORT void __wrap__ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE(void *count, void **held) { await_signal(count, *held, NULL, CALLER); }
SAME_AS(__wrap_pthread_cond_signal, __wrap__ZNSt18condition_variable10notify_oneEv);
SAME_AS(__wrap_pthread_cond_broadcast, __wrap__ZNSt18condition_variable10notify_allEv);

// Rust's Mutex and Condvar have the same states, and these slow paths in its library, which is not instrumented.
EXPORT void ringkit_rust_lock(void *word) { lock_contended(word, NULL, CALLER); }
EXPORT void ringkit_rust_notify_one(void *count) { send_signal(count, 1, CALLER); }
EXPORT void ringkit_rust_notify_all(void *count) { send_signal(count, INT_MAX, CALLER); }

static bool await_rust_signal(void *count, void *word, double timeout, uintptr_t caller) {
  const uint32_t seen = update(ADD, count, 0, 0, RELAXED, caller);
  unlock_word(word, caller);
  const bool is_signalled = wait_on(WORD(count), seen, timeout, ALSO_SPURIOUSLY, caller);
  lock_word(word, NULL, caller);
  return is_signalled;
}
EXPORT void ringkit_rust_wait(void *count, void *word) { await_rust_signal(count, word, INFINITY, CALLER); }
EXPORT bool ringkit_rust_wait_timeout(void *count, void *word, uint64_t seconds, uint32_t nanoseconds) {
  return await_rust_signal(count, word, seconds * 1e3 + nanoseconds / 1e6, CALLER);
}

// The guard of a local static in C++. The compiler tests its first byte, and the rest is the library's: here, a mutex.
typedef struct {
  uint8_t is_set;
  uint32_t lock;
} Guard;

EXPORT int __wrap___cxa_guard_acquire(Guard *guard) {
  lock_word(&guard->lock, NULL, CALLER);
  if (!update_lock(LOAD, (Word){(char *)&guard->is_set, 1}, 0, 0, RELAXED, CALLER)) return 1;
  return unlock_word(&guard->lock, CALLER), 0;
}
EXPORT void __wrap___cxa_guard_release(Guard *guard) {
  update_lock(STORE, (Word){(char *)&guard->is_set, 1}, 1, 0, RELEASE, CALLER);
  unlock_word(&guard->lock, CALLER);
}
EXPORT void __wrap___cxa_guard_abort(Guard *guard) { unlock_word(&guard->lock, CALLER); }

EXPORT int __wrap_sem_wait(void *value) { return take_one(value, true, NULL, CALLER); }
EXPORT int __wrap_sem_trywait(void *value) { return take_one(value, false, NULL, CALLER); }
EXPORT int __wrap_sem_timedwait(void *value, Deadline deadline) { return take_one(value, true, deadline, CALLER); }
EXPORT int __wrap_sem_clockwait(void *value, int clock, Deadline deadline) { return take_one(value, true, deadline, CALLER); }
EXPORT int __wrap_sem_getvalue(void *value, int *copy) {
  const int found = update(ADD, value, 0, 0, RELAXED, CALLER);
  return STORE_PLAINLY(copy, found, CALLER), 0;
}
EXPORT int __wrap_sem_post(void *value) { return update(ADD, value, 1, 0, RELEASE, CALLER), wake(WORD(value), 1, CALLER), 0; }
