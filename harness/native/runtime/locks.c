// Mutexes, condition variables, semaphores and clocks for the instrumented build, made of atomic accesses and of waits
// on a word, which the explorer knows already. All sides share one real thread, so the real ones would not do.
#include "runtime.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <math.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

enum { FREE, HELD, CONTENDED };

// Outside the explorer no other thread can end a wait, so time need not really pass.
static __thread double skipped_ms;

static double now(uintptr_t caller) {
  if (!has_option(EXPLORES)) return 1000 + (skipped_ms += 0.001);
  suspend(CLOCK, caller);
  return 1000 + running->mailbox.result;
}

static double ms_of(const struct timespec *time) { return time ? time->tv_sec * 1e3 + time->tv_nsec / 1e6 : INFINITY; }
static double ms_until(const struct timespec *deadline, uintptr_t caller) { return deadline ? fmax(0, ms_of(deadline) - now(caller)) : INFINITY; }

static uint32_t update(enum atomic_operation operation, void *word, uint32_t first, uint32_t second, enum order order, uintptr_t caller) {
  if (running) running->lock_depth++;
  const uint32_t found = access_atomically(operation, word, 4, first, second, order, RELAXED, caller);
  if (running) running->lock_depth--;
  return found;
}

static double signal_word(enum event event, void *word, uint32_t operand, double timeout, uintptr_t caller) {
  Mailbox *mailbox = &running->mailbox;
  mailbox->at.offset = word ? shared_offset(word, 4, caller) : 0, mailbox->at.size = 4;
  if (word && !mailbox->at.offset) fail(UNOBSERVABLE, caller, "waits on a word that is not in the ring");
  mailbox->operands[0] = operand, mailbox->timeout = timeout;
  suspend(event, caller);
  return mailbox->result;
}

// False if the time ran out. With no word it only sleeps.
static bool wait_on(uint32_t *word, uint32_t expected, double timeout, uintptr_t caller) {
  if (has_option(EXPLORES)) return signal_word(word ? WAIT : SLEEP, word, expected, timeout, caller);
  if (word && *word != expected) return true;
  if (running && (timeout == INFINITY || (running->accesses_left -= 100) < 0))
    fail(ENDLESS, caller, "never returns: it waits, and no other thread is there to wake it");
  skipped_ms += timeout;
  return false;
}

static long wake(void *word, uint32_t count, uintptr_t caller) { return has_option(EXPLORES) ? signal_word(WAKE, word, count, 0, caller) : 0; }

static bool try_lock(void *word, uintptr_t caller) { return update(COMPARE_EXCHANGE, word, FREE, HELD, ACQUIRE, caller) == FREE; }

static bool lock_contended(void *word, const struct timespec *deadline, uintptr_t caller) {
  while (update(EXCHANGE, word, CONTENDED, 0, ACQUIRE, caller) != FREE)
    if (!wait_on(word, CONTENDED, ms_until(deadline, caller), caller)) return false;
  return true;
}

static bool lock_word(void *word, const struct timespec *deadline, uintptr_t caller) {
  return try_lock(word, caller) || lock_contended(word, deadline, caller);
}

static void unlock_word(void *word, uintptr_t caller) {
  if (update(EXCHANGE, word, FREE, 0, RELEASE, caller) == CONTENDED) wake(word, 1, caller);
}

static bool is_recursive(const pthread_mutex_t *mutex) { return mutex->__data.__kind == PTHREAD_MUTEX_RECURSIVE; }
static uint32_t own_id(void) { return running ? running->side + 1 : 1; }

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
  const bool is_signalled = wait_on(count, seen, ms_until(deadline, caller), caller);
  lock(mutex, true, NULL, caller);
  return is_signalled ? 0 : ETIMEDOUT;
}

static int send_signal(void *count, uint32_t waiters, uintptr_t caller) {
  update(ADD, count, 1, 0, RELAXED, caller);
  return wake(count, waiters, caller), 0;
}

// A semaphore's first word is its value, as sem_init leaves it.
static int take_one(uint32_t *value, bool waits, const struct timespec *deadline, uintptr_t caller) {
  for (uint32_t seen = 1;;) {
    const uint32_t found = update(COMPARE_EXCHANGE, value, seen, seen - 1, ACQUIRE, caller);
    if (found == seen) return 0;
    if (found == 0 && !(waits && wait_on(value, 0, ms_until(deadline, caller), caller))) return errno = waits ? ETIMEDOUT : EAGAIN, -1;
    seen = found ?: 1;
  }
}

typedef const struct timespec *Deadline;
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
EXPORT void ringkit_rust_wait(void *count, void *word) {
  const uint32_t seen = update(ADD, count, 0, 0, RELAXED, CALLER);
  unlock_word(word, CALLER);
  wait_on(count, seen, INFINITY, CALLER);
  lock_word(word, NULL, CALLER);
}

EXPORT int __wrap_sem_wait(void *value) { return take_one(value, true, NULL, CALLER); }
EXPORT int __wrap_sem_trywait(void *value) { return take_one(value, false, NULL, CALLER); }
EXPORT int __wrap_sem_timedwait(void *value, Deadline deadline) { return take_one(value, true, deadline, CALLER); }
EXPORT int __wrap_sem_post(void *value) { return update(ADD, value, 1, 0, RELEASE, CALLER), wake(value, 1, CALLER), 0; }

EXPORT long __wrap_syscall(long number, long first, long second, long third, long fourth, long fifth, long sixth) {
  if (number != SYS_futex || !running) return syscall(number, first, second, third, fourth, fifth, sixth);
  const int command = second & FUTEX_CMD_MASK;
  if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET) return wake((void *)first, third, CALLER);
  if (command != FUTEX_WAIT && command != FUTEX_WAIT_BITSET) fail(UNOBSERVABLE, CALLER, "uses futex operation %d", command);
  const double timeout = command == FUTEX_WAIT ? ms_of((Deadline)fourth) : ms_until((Deadline)fourth, CALLER);
  return wait_on((uint32_t *)first, third, timeout, CALLER) ? 0 : (errno = ETIMEDOUT, -1);
}

EXPORT int __wrap_sched_yield(void) { return 0; }
EXPORT int __wrap_usleep(unsigned microseconds) { return wait_on(NULL, 0, microseconds / 1e3, CALLER), 0; }
EXPORT int __wrap_nanosleep(Deadline duration) { return wait_on(NULL, 0, ms_of(duration), CALLER), 0; }
EXPORT int __wrap_clock_nanosleep(int clock, int flags, Deadline time) {
  return wait_on(NULL, 0, flags & TIMER_ABSTIME ? ms_until(time, CALLER) : ms_of(time), CALLER), 0;
}
SAME_AS(__wrap_nanosleep, __wrap_thrd_sleep);

// std::chrono's clocks.
EXPORT int64_t __wrap__ZNSt6chrono3_V212steady_clock3nowEv(void) { return now(CALLER) * 1e6; }
SAME_AS(__wrap__ZNSt6chrono3_V212steady_clock3nowEv, __wrap__ZNSt6chrono3_V212system_clock3nowEv);

EXPORT int __wrap_clock_gettime(int clock, struct timespec *time) {
  const int64_t nanoseconds = now(CALLER) * 1e6;
  access_plainly(time, sizeof *time, true, CALLER);
  *time = (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
  return 0;
}

// All sides run on one real thread, but each has thread-local variables of its own.
typedef struct {
  unsigned long module, offset;
} ThreadVariable;
void *__tls_get_addr(ThreadVariable *);

EXPORT void *__wrap___tls_get_addr(ThreadVariable *variable) {
  if (!has_option(CHECKS) || variable->module != running->ring->library->thread_module) return __tls_get_addr(variable);
  return running->ring->thread_variables + running->side * running->ring->library->thread_bytes + variable->offset;
}
