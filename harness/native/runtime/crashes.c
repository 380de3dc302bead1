// Turns whatever would end the process, or never end, into the failure of one call.
#include "runtime.h"

#include "probes.h"

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

enum { SIGNAL_STACK_BYTES = 1 << 17, TICK_NANOSECONDS = 100000000, NEAR_THE_STACK = 1 << 20 };
#define TICK (SIGRTMIN + 6)

static const struct {
  int number;
  const char *what;
} FATAL[] = {
    {SIGSEGV, "crashed with SIGSEGV"},
    {SIGBUS, "crashed with SIGBUS"},
    {SIGFPE, "crashed with SIGFPE, as after a division by zero"},
    {SIGILL, "crashed with SIGILL"},
    {SIGTRAP, "crashed with SIGTRAP"},
    {SIGABRT, "aborted"},
};
static struct sigaction earlier[sizeof FATAL / sizeof *FATAL];

static uintptr_t after_instruction(void *context) { return ((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP] + 1; }

static _Noreturn void fail_with_last_words(const char *what, uintptr_t caller) {
  const char *words = running->mailbox.text;
  fail(CRASHED, caller, "%s%s%s", what, *words ? ": " : "", words);
}

static void on_fatal_signal(int number, siginfo_t *info, void *context) {
  size_t index = 0;
  while (FATAL[index].number != number) index++;
  if (running) {
    const Span guard = {running->stack.start - NEAR_THE_STACK, NEAR_THE_STACK};
    const bool is_overflow = number == SIGSEGV && spans(guard, info->si_addr, 1);
    fail_with_last_words(is_overflow ? "overflowed its stack" : FATAL[index].what, after_instruction(context));
  }
  // Not the ring's. V8 has a handler of its own, for WebAssembly.
  if (earlier[index].sa_flags & SA_SIGINFO) return earlier[index].sa_sigaction(number, info, context);
  sigaction(number, &earlier[index], NULL);
  raise(number);
}

// Catches the loops that make no access. It counts processor time, so a busy machine raises no alarm.
static void on_tick(int number, siginfo_t *info, void *context) {
  if (running && running->ticks_left > 0 && --running->ticks_left == 0)
    fail(ENDLESS, after_instruction(context), "never returns: it is caught in a loop");
}

static void handle_signals(void) {
  // A handler is left by a switch of stacks, which would not unblock its signal.
  struct sigaction action = {.sa_sigaction = on_fatal_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
  for (size_t index = 0; index < sizeof FATAL / sizeof *FATAL; index++) sigaction(FATAL[index].number, &action, &earlier[index]);
  action.sa_sigaction = on_tick;
  sigaction(TICK, &action, NULL);
}

void guard_this_thread(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, handle_signals);
  prepare_probes();
  sigaltstack(&(stack_t){.ss_sp = malloc(SIGNAL_STACK_BYTES), .ss_size = SIGNAL_STACK_BYTES}, NULL);
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = TICK, ._sigev_un._tid = syscall(SYS_gettid)};
  const struct itimerspec every_tick = {{0, TICK_NANOSECONDS}, {0, TICK_NANOSECONDS}};
  timer_t timer;
  if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) == 0) timer_settime(timer, 0, &every_tick, NULL);
}

EXPORT void __wrap_abort(void) {
  if (running) fail_with_last_words("aborted", CALLER);
  abort();
}

EXPORT void __wrap___assert_fail(const char *assertion) {
  if (running) fail(CRASHED, CALLER, "failed the assertion %s", assertion);
  abort();
}

EXPORT void __wrap_exit(int code) {
  if (running) fail(CRASHED, CALLER, "called exit(%d)", code);
  exit(code);
}
EXPORT void __wrap__exit(int) __attribute__((alias("__wrap_exit")));
EXPORT void __wrap__Exit(int) __attribute__((alias("__wrap_exit")));

// Keeps what Rust prints as it panics.
EXPORT ssize_t __wrap_write(int file, const void *bytes, size_t count) {
  if (!running || file != STDERR_FILENO) return write_to(file, bytes, count, CALLER);
  const size_t room = TEXT_BYTES - 1 - strlen(running->mailbox.text);
  strncat(running->mailbox.text, bytes, count < room ? count : room);
  return count;
}

EXPORT char *__wrap_getenv(const char *name) {
  // A backtrace takes Rust longer than a call is given.
  char *value = strcmp(name, "RUST_BACKTRACE") == 0 ? NULL : getenv(name);
  // The environment is in no allocation, and the ring may now read it.
  if (value && running) running->ring->library->may_hold_foreign_memory = true;
  return value;
}

// Called by std::terminate, so when a C++ exception is not caught.
static void on_terminate(void) {
  void *cpp = dlopen("libstdc++.so.6", RTLD_LAZY | RTLD_NOLOAD);
  const char **(*current_type)(void) = dlsym(cpp, "__cxa_current_exception_type");
  char *(*demangle)(const char *, char *, size_t *, int *) = dlsym(cpp, "__cxa_demangle");
  const char **type = current_type();
  if (!running) abort();
  if (!type) fail(CRASHED, 0, "called std::terminate");
  fail(CRASHED, 0, "threw %s, which nothing caught", demangle(type[1], NULL, NULL, NULL) ?: type[1]);
}

__attribute__((constructor)) static void catch_exceptions(void) {
  void *cpp = dlopen("libstdc++.so.6", RTLD_LAZY | RTLD_NOLOAD);
  if (cpp) ((void (*)(void (*)(void)))dlsym(cpp, "_ZSt13set_terminatePFvvE"))(on_terminate);
}
