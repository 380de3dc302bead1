// File descriptors that a ring waits on, for the instrumented build. They are real, and are closed with the ring. In
// the explorer an eventfd is a count in the ring's buffer, and a ring that uses any other descriptor cannot be followed.
#include "runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/select.h>
#include <unistd.h>

enum { COUNT_BITS = 64 / DESCRIPTORS, MOST_COUNT = (1 << COUNT_BITS) - 1 };

static Descriptor *descriptors(void) { return running ? running->ring->system->descriptors : NULL; }

static Descriptor *find(int file) {
  for (Descriptor *all = descriptors(), *one = all; all && one < all + DESCRIPTORS; one++)
    if (one->kind != CLOSED && one->file == file) return one;
  return NULL;
}

static int keep(int file, enum descriptor_kind kind) {
  for (Descriptor *all = descriptors(), *one = all; file >= 0 && all && one < all + DESCRIPTORS; one++)
    if (one->kind == CLOSED) return *one = (Descriptor){file, kind}, file;
  return file;
}

static void refuse_in_explorer(const char *name, uintptr_t caller) {
  if (has_option(EXPLORES)) fail(UNOBSERVABLE, caller, "calls %s, which is not modelled", name);
}

// The counts of all of a ring's eventfds are fields of one word, so that one wait serves a poll of several.
static Word counts(void) { return (Word){(char *)&running->ring->system->event_counts, sizeof(uint64_t)}; }
static unsigned shift_of(const Descriptor *event) { return COUNT_BITS * (event - descriptors()); }
static uint64_t count_in(uint64_t word, const Descriptor *event) { return word >> shift_of(event) & MOST_COUNT; }

// They are read by adding 0, which never gives an older value.
static uint64_t read_counts(uintptr_t caller) { return update_lock(ADD, counts(), 0, 0, SEQ_CST, caller); }

static const Descriptor *event_at(int file, const char *name, uintptr_t caller) {
  const Descriptor *event = find(file);
  if (!event || event->kind == OTHER) fail(UNOBSERVABLE, caller, "calls %s on a file descriptor that is not an eventfd", name);
  if (event->kind == OVERFULL) fail(UNOBSERVABLE, caller, "counts past %d in an eventfd", MOST_COUNT);
  return event;
}

// The explorer starts from what ringkit_create has left in an eventfd.
static void count_from_start(Descriptor *event, uint64_t amount) {
  if (!event || event->kind == OTHER || running->function != CREATE) return;
  uint64_t *word = &running->ring->system->event_counts;
  if (amount > MOST_COUNT - count_in(*word, event)) event->kind = OVERFULL;
  else *word += amount << shift_of(event);
}

static bool blocks(int file) { return !(fcntl(file, F_GETFL) & O_NONBLOCK); }

static ssize_t add_to_event(const Descriptor *event, const uint64_t *amount, uintptr_t caller) {
  const uint64_t before = update_lock(ADD, counts(), *amount << shift_of(event), 0, SEQ_CST, caller);
  if (*amount > MOST_COUNT - count_in(before, event)) fail(UNOBSERVABLE, caller, "counts past %d in an eventfd", MOST_COUNT);
  return wake(counts(), INT_MAX, caller), sizeof *amount;
}

static ssize_t take_from_event(const Descriptor *event, uint64_t *amount, uintptr_t caller) {
  for (;;) {
    const uint64_t seen = read_counts(caller), count = count_in(seen, event), taken = event->kind == SEMAPHORE ? 1 : count;
    if (count == 0 && !event->blocks) return errno = EAGAIN, -1;
    if (count == 0) wait_on(counts(), seen, INFINITY, ONLY_WHEN_WOKEN, caller);
    else if (update_lock(COMPARE_EXCHANGE, counts(), seen, seen - (taken << shift_of(event)), SEQ_CST, caller) == seen)
      return STORE_PLAINLY(amount, taken, caller), sizeof *amount;
  }
}

// Outside the explorer no other thread is there to make a descriptor ready.
static void await_ready(int file, short events, uintptr_t caller) {
  if (has_option(CHECKS) && find(file) && poll(&(struct pollfd){file, events}, 1, 0) == 0 && blocks(file)) sleep_for(INFINITY, caller);
}

ssize_t write_to(int file, const void *bytes, size_t size, uintptr_t caller) {
  access_plainly(bytes, size, false, caller);
  if (has_option(EXPLORES) && file != STDOUT_FILENO) {
    const Descriptor *event = event_at(file, "write", caller);
    return size < sizeof(uint64_t) ? (errno = EINVAL, -1) : add_to_event(event, bytes, caller);
  }
  await_ready(file, POLLOUT, caller);
  if (size >= sizeof(uint64_t)) count_from_start(find(file), *(const uint64_t *)bytes);
  return write(file, bytes, size);
}

static ssize_t read_from(int file, void *bytes, size_t size, uintptr_t caller) {
  if (has_option(EXPLORES)) {
    const Descriptor *event = event_at(file, "read", caller);
    return size < sizeof(uint64_t) ? (errno = EINVAL, -1) : take_from_event(event, bytes, caller);
  }
  await_ready(file, POLLIN, caller);
  const ssize_t count = read(file, bytes, size);
  return access_plainly(bytes, count > 0 ? count : 0, true, caller), count;
}

EXPORT ssize_t __wrap_read(int file, void *bytes, size_t size) { return read_from(file, bytes, size, CALLER); }
EXPORT int __wrap_eventfd_read(int file, uint64_t *amount) { return read_from(file, amount, sizeof *amount, CALLER) < 0 ? -1 : 0; }
EXPORT int __wrap_eventfd_write(int file, uint64_t amount) { return write_to(file, &amount, sizeof amount, CALLER) < 0 ? -1 : 0; }

static int poll_events(struct pollfd *polled, nfds_t count, double timeout, uintptr_t caller) {
  access_plainly(polled, count * sizeof *polled, false, caller);
  for (;;) {
    const uint64_t seen = read_counts(caller);
    int ready = 0;
    for (struct pollfd *one = polled; one < polled + count; one++) {
      const short events = one->fd < 0 ? 0 : one->events & (POLLOUT | (count_in(seen, event_at(one->fd, "poll", caller)) ? POLLIN : 0));
      STORE_PLAINLY(&one->revents, events, caller);
      ready += events != 0;
    }
    if (ready || timeout == 0 || !wait_on(counts(), seen, timeout, ONLY_WHEN_WOKEN, caller)) return ready;
  }
}

// Outside the explorer the real function is asked with no time-out, and then the time passes.
static int or_sleep(int ready, double timeout, uintptr_t caller) { return ready || timeout == 0 ? ready : sleep_for(timeout, caller); }

static int poll_for(struct pollfd *polled, nfds_t count, double timeout, uintptr_t caller) {
  return has_option(EXPLORES) && count > 0 ? poll_events(polled, count, timeout, caller) : or_sleep(poll(polled, count, 0), timeout, caller);
}

static int select_for(int count, fd_set *read, fd_set *written, fd_set *failed, double timeout, uintptr_t caller) {
  if (count > 0) refuse_in_explorer("select", caller);
  return or_sleep(select(count, read, written, failed, &(struct timeval){0}), timeout, caller);
}

EXPORT int __wrap_poll(struct pollfd *polled, nfds_t count, int ms) { return poll_for(polled, count, ms < 0 ? INFINITY : ms, CALLER); }
EXPORT int __wrap_ppoll(struct pollfd *polled, nfds_t count, Deadline duration) { return poll_for(polled, count, ms_of(duration), CALLER); }

EXPORT int __wrap_select(int count, fd_set *read, fd_set *written, fd_set *failed, struct timeval *duration) {
  return select_for(count, read, written, failed, duration ? duration->tv_sec * 1e3 + duration->tv_usec / 1e3 : INFINITY, CALLER);
}
EXPORT int __wrap_pselect(int count, fd_set *read, fd_set *written, fd_set *failed, Deadline duration) {
  return select_for(count, read, written, failed, ms_of(duration), CALLER);
}

EXPORT int __wrap_epoll_wait(int file, struct epoll_event *events, int most, int ms) {
  refuse_in_explorer("epoll_wait", CALLER);
  return or_sleep(epoll_wait(file, events, most, 0), ms < 0 ? INFINITY : ms, CALLER);
}
SAME_AS(__wrap_epoll_wait, __wrap_epoll_pwait);

EXPORT int __wrap_eventfd(unsigned initial, int flags) {
  refuse_in_explorer("eventfd after ringkit_create", CALLER);
  const int file = keep(eventfd(initial, flags), flags & EFD_SEMAPHORE ? SEMAPHORE : EVENT);
  return count_from_start(find(file), initial), file;
}

static int open_pipe(int *files, int flags, uintptr_t caller) {
  refuse_in_explorer("pipe", caller);
  access_plainly(files, 2 * sizeof *files, true, caller);
  return pipe2(files, flags) < 0 ? -1 : (keep(files[0], OTHER), keep(files[1], OTHER), 0);
}
EXPORT int __wrap_pipe(int *files) { return open_pipe(files, 0, CALLER); }
EXPORT int __wrap_pipe2(int *files, int flags) { return open_pipe(files, flags, CALLER); }

EXPORT int __wrap_epoll_create1(int flags) { return refuse_in_explorer("epoll_create1", CALLER), keep(epoll_create1(flags), OTHER); }
EXPORT int __wrap_epoll_create(int size) { return refuse_in_explorer("epoll_create", CALLER), keep(epoll_create(size), OTHER); }

EXPORT int __wrap_close(int file) {
  refuse_in_explorer("close", CALLER);
  Descriptor *kept = find(file);
  if (kept) kept->kind = CLOSED;
  return close(file);
}

void note_which_block(Ring *ring) {
  for (Descriptor *kept = ring->system->descriptors; kept < ring->system->descriptors + DESCRIPTORS; kept++)
    kept->blocks = kept->kind != CLOSED && blocks(kept->file);
}

void close_descriptors(Ring *ring) {
  for (int index = 0; index < DESCRIPTORS; index++) {
    Descriptor *kept = &ring->system->descriptors[index];
    if (kept->kind != CLOSED) close(kept->file);
    kept->kind = CLOSED;
  }
}
