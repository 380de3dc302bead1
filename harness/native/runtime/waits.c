// Clocks, sleeps and waits on a word, for the instrumented build. Time is virtual: in the explorer it is the explorer's,
// and elsewhere no other thread can end a wait, so time need not really pass.
#include "runtime.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <math.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

enum { MILLION = 1000000, BILLION = 1000000000, LOOKS_TO_DOUBLE = 4 };
static const double START_MS = 1000;

static __thread double skipped_ms;

// A look at the clock takes a microsecond. Later ones of the same call take longer, so that a loop meets its deadline.
static double ms_of_a_look(void) { return running ? fmin(1000, ldexp(0.001, running->looks_at_clock++ / LOOKS_TO_DOUBLE)) : 0.001; }

static int64_t nanoseconds_now(uintptr_t caller) {
  if (!has_option(EXPLORES)) return (START_MS + (skipped_ms += ms_of_a_look())) * MILLION;
  suspend(CLOCK, caller);
  return llround((START_MS + running->mailbox.result) * MILLION);
}

double ms_of(const struct timespec *duration) { return duration ? duration->tv_sec * 1e3 + duration->tv_nsec / 1e6 : INFINITY; }

// A program says "never" by a deadline that is decades away.
static double ms_until_nanosecond(double deadline, uintptr_t caller) {
  const double left = fmax(0, deadline - nanoseconds_now(caller));
  return left > 1e18 ? INFINITY : left / MILLION;
}

double ms_until(const struct timespec *deadline, uintptr_t caller) {
  return deadline ? ms_until_nanosecond(deadline->tv_sec * 1e9 + deadline->tv_nsec, caller) : INFINITY;
}

static double signal_word(enum event event, Word word, uint64_t operand, double timeout, uintptr_t caller) {
  Mailbox *mailbox = &running->mailbox;
  mailbox->at.offset = word.start ? shared_offset(word.start, word.size, caller) : 0, mailbox->at.size = word.size;
  if (word.start && !mailbox->at.offset)
    fail(UNOBSERVABLE, caller, "waits on a word that is %s", spans(running->stack, word.start, 1) ? "on a thread's stack" : "not in the ring");
  mailbox->operands[0] = operand, mailbox->timeout = timeout;
  suspend(event, caller);
  return mailbox->result;
}

bool wait_on(Word word, uint64_t expected, double timeout, enum waking waking, uintptr_t caller) {
  if (has_option(EXPLORES)) {
    running->mailbox.may_be_spurious = waking == ALSO_SPURIOUSLY;
    return signal_word(word.start ? WAIT : SLEEP, word, expected, timeout, caller);
  }
  if (word.start && __builtin_memcmp(word.start, &expected, word.size) != 0) return true;
  if (running && (timeout == INFINITY || (running->accesses_left -= 100) < 0))
    fail(ENDLESS, caller, "never returns: it waits, and no other thread is there to wake it");
  skipped_ms += timeout;
  return false;
}

long wake(Word word, uint32_t count, uintptr_t caller) { return has_option(EXPLORES) ? signal_word(WAKE, word, count, 0, caller) : 0; }

int sleep_for(double ms, uintptr_t caller) { return wait_on((Word){0}, 0, ms, ONLY_WHEN_WOKEN, caller), 0; }

EXPORT int __wrap_sched_yield(void) { return 0; }
SAME_AS(__wrap_sched_yield, __wrap_pthread_yield);
SAME_AS(__wrap_sched_yield, __wrap_thrd_yield);

EXPORT unsigned __wrap_sleep(unsigned seconds) { return sleep_for(seconds * 1e3, CALLER); }
EXPORT int __wrap_usleep(unsigned microseconds) { return sleep_for(microseconds / 1e3, CALLER); }
EXPORT int __wrap_nanosleep(Deadline duration) { return sleep_for(ms_of(duration), CALLER); }
EXPORT int __wrap_clock_nanosleep(int clock, int flags, Deadline time) {
  return sleep_for(flags & TIMER_ABSTIME ? ms_until(time, CALLER) : ms_of(time), CALLER);
}
SAME_AS(__wrap_nanosleep, __wrap_thrd_sleep);

// All clocks show the same time.
static int read_clock(struct timespec *time, uintptr_t caller) {
  const int64_t nanoseconds = nanoseconds_now(caller);
  return STORE_PLAINLY(time, ((struct timespec){nanoseconds / BILLION, nanoseconds % BILLION}), caller), 0;
}

EXPORT int __wrap_clock_gettime(int clock, struct timespec *time) { return read_clock(time, CALLER); }
EXPORT int __wrap_timespec_get(struct timespec *time, int base) { return read_clock(time, CALLER), base; }
EXPORT clock_t __wrap_clock(void) { return nanoseconds_now(CALLER) / (BILLION / CLOCKS_PER_SEC); }

EXPORT int __wrap_gettimeofday(struct timeval *time) {
  const int64_t microseconds = nanoseconds_now(CALLER) / 1000;
  if (time) STORE_PLAINLY(time, ((struct timeval){microseconds / MILLION, microseconds % MILLION}), CALLER);
  return 0;
}

EXPORT time_t __wrap_time(time_t *copy) {
  const time_t seconds = nanoseconds_now(CALLER) / BILLION;
  if (copy) STORE_PLAINLY(copy, seconds, CALLER);
  return seconds;
}

EXPORT clock_t __wrap_times(struct tms *used) {
  const clock_t ticks = nanoseconds_now(CALLER) / (BILLION / sysconf(_SC_CLK_TCK));
  if (used) STORE_PLAINLY(used, (struct tms){ticks}, CALLER);
  return ticks;
}

// std::chrono's clocks.
EXPORT int64_t __wrap__ZNSt6chrono3_V212steady_clock3nowEv(void) { return nanoseconds_now(CALLER); }
SAME_AS(__wrap__ZNSt6chrono3_V212steady_clock3nowEv, __wrap__ZNSt6chrono3_V212system_clock3nowEv);

EXPORT long __wrap_syscall(long number, long first, long second, long third, long fourth, long fifth, long sixth) {
  if (!running) return syscall(number, first, second, third, fourth, fifth, sixth);
  const int command = second & FUTEX_CMD_MASK;
  if (number == SYS_futex && (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)) return wake(WORD(first), third, CALLER);
  if (number == SYS_futex && (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET)) {
    const double timeout = command == FUTEX_WAIT ? ms_of((Deadline)fourth) : ms_until((Deadline)fourth, CALLER);
    return wait_on(WORD(first), (uint32_t)third, timeout, ALSO_SPURIOUSLY, CALLER) ? 0 : (errno = ETIMEDOUT, -1);
  }
  if (number == SYS_clock_gettime) return read_clock((struct timespec *)second, CALLER);
  if (number == SYS_nanosleep) return sleep_for(ms_of((Deadline)first), CALLER);
  if (number == SYS_gettid) return own_id();
  if (number == SYS_sched_yield) return 0;
  if (has_option(EXPLORES) && number == SYS_futex) fail(UNOBSERVABLE, CALLER, "uses futex operation %d", command);
  if (has_option(EXPLORES) && number != SYS_getpid) fail(UNOBSERVABLE, CALLER, "makes system call %ld", number);
  return syscall(number, first, second, third, fourth, fifth, sixth);
}

// From libstdc++ 16 on, atomic::wait and the semaphores call these. The two structs are those of its bits/atomic_wait.h.
typedef struct {
  uint32_t flags, order;
  uint64_t old;
  void *state, *object;
  // 0 for an object that is no scalar. It is waited for by way of a count of notifications.
  uint8_t object_size;
} WaitArguments;

typedef struct {
  uint64_t value;
  uint8_t has_value : 1, has_timed_out : 1;
} WaitResult;

enum { SPINS_ONLY = 8 };

EXPORT bool __wrap__ZNSt8__detail11__wait_args19_M_setup_proxy_waitEPKv(WaitArguments *wait, const void *object) {
  if (object && wait->object_size) return false;
  wait->object = &running->ring->system->notifications, wait->object_size = sizeof(uint32_t);
  wait->old = update_lock(ADD, WORD(wait->object), 0, 0, ACQUIRE, CALLER);
  return true;
}

static WaitResult wait_for_change(const WaitArguments *wait, double timeout, uintptr_t caller) {
  const Word word = {wait->object, wait->object_size};
  if (wait->flags & SPINS_ONLY) return (WaitResult){.has_timed_out = true};
  return (WaitResult){.has_timed_out = !wait_on(word, wait->old, timeout, ONLY_WHEN_WOKEN, caller)};
}

EXPORT WaitResult __wrap__ZNSt8__detail11__wait_implEPKvRNS_16__wait_args_baseE(void *object, WaitArguments *wait) {
  return wait_for_change(wait, INFINITY, CALLER);
}

EXPORT WaitResult __wrap__ZNSt8__detail17__wait_until_implEPKvRNS_16__wait_args_baseERKNSt6chrono8durationIlSt5ratioILl1ELl1000000000EEEE(
    void *object, WaitArguments *wait, const int64_t *deadline) {
  return wait_for_change(wait, ms_until_nanosecond(*deadline, CALLER), CALLER);
}

EXPORT void __wrap__ZNSt8__detail13__notify_implEPKvbRKNS_16__wait_args_baseE(void *object, bool wakes_all, WaitArguments *wait) {
  if (!has_option(EXPLORES)) return;
  if (wait->object_size) return (void)wake((Word){object, wait->object_size}, wakes_all ? INT_MAX : 1, CALLER);
  update_lock(ADD, WORD(&running->ring->system->notifications), 1, 0, RELEASE, CALLER);
  wake(WORD(&running->ring->system->notifications), INT_MAX, CALLER);
}
