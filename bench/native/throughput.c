// Streams through a native ring on two threads, with ELEMENT defined as its type.
// Usage: throughput LIBRARY                                                   prints the ring's traits
//        throughput LIBRARY CAPACITY CHUNK IS_PACED WARM_UP_MS SAMPLE_MS SAMPLES  prints the elements a second of each sample
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// The data repeats after a prime number of elements, which fits the narrowest type.
enum { PERIOD = 127, ATTEMPTS_A_LOOK = 256 };

static bool (*push)(void *, ELEMENT);
static bool (*pop)(void *, ELEMENT *);
static size_t (*write_many)(void *, const ELEMENT *, size_t);
static size_t (*read_many)(void *, ELEMENT *, size_t);
static void *ring;
static ELEMENT *pattern;
static size_t capacity, chunk;
// A ring that never refuses would grow without limit, or lose data, so its producer is held to its capacity.
static bool is_paced;
static struct { _Alignas(128) atomic_size_t count; } received;

static size_t put(const ELEMENT *source, size_t count) {
  if (write_many && (chunk > 1 || !push)) return write_many(ring, source, count);
  size_t done = 0;
  while (done < count && push(ring, source[done])) done++;
  return done;
}

static size_t take(ELEMENT *target) {
  if (read_many && (chunk > 1 || !pop)) return read_many(ring, target, chunk);
  size_t done = 0;
  while (done < chunk && pop(ring, target + done)) done++;
  return done;
}

static void *produce(void *unused) {
  for (size_t sent = 0, limit = is_paced ? 0 : -1;;) {
    while (sent + chunk > limit) limit = atomic_load_explicit(&received.count, memory_order_acquire) + capacity;
    sent += put(pattern + sent % PERIOD, chunk);
  }
}

static double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static _Noreturn void give_up(const char *reason) {
  fputs(reason, stderr);
  _Exit(1);
}

// Timed samples compare only the ends of each read, as the loops for JavaScript rings do.
static double rate_over(double milliseconds, bool compares_all, ELEMENT *target, size_t *total) {
  const double start = seconds_now();
  size_t position = *total;
  double seconds = 0;
  while (position == *total || seconds * 1000 < milliseconds) {
    for (int attempt = 0; attempt < ATTEMPTS_A_LOOK; attempt++) {
      const size_t count = take(target);
      if (count == 0) continue;
      if (count > chunk) give_up("a read gave more than was asked for");
      const ELEMENT *expected = pattern + position % PERIOD;
      for (size_t at = 0; at < count; at += compares_all || count == 1 ? 1 : count - 1)
        if (target[at] != expected[at]) give_up("what came out is not what went in");
      position += count;
      if (is_paced) atomic_store_explicit(&received.count, position, memory_order_release);
    }
    seconds = seconds_now() - start;
  }
  const double rate = (position - *total) / seconds;
  *total = position;
  return rate;
}

int main(int count, char **words) {
  void *library = dlopen(words[1], RTLD_NOW);
  if (!library) give_up(dlerror());
  if (count == 2) return puts(((const char *(*)(void))dlsym(library, "ringkit_traits"))()) < 0;
  push = dlsym(library, "ringkit_push"), write_many = dlsym(library, "ringkit_write");
  pop = dlsym(library, "ringkit_pop"), read_many = dlsym(library, "ringkit_read");
  capacity = atol(words[2]), chunk = atol(words[3]), is_paced = atoi(words[4]);
  ring = ((void *(*)(size_t))dlsym(library, "ringkit_create"))(capacity);
  if (!ring) give_up("ringkit_create returned NULL");
  size_t (*holds)(size_t) = dlsym(library, "ringkit_holds");
  if (holds) capacity = holds(capacity);
  if (chunk > capacity) return 0;
  pattern = calloc(PERIOD + chunk, sizeof *pattern);
  for (size_t at = 0; at < PERIOD + chunk; at++) pattern[at] = 1 + at % PERIOD;
  ELEMENT *target = aligned_alloc(128, (chunk * sizeof *target / 128 + 1) * 128);

  pthread_t producer;
  pthread_create(&producer, NULL, produce, NULL);
  size_t total = 0;
  const double sample_ms = atof(words[6]);
  rate_over(atof(words[5]), true, target, &total);
  for (int sample = 0; sample < atoi(words[7]); sample++) printf("%.0f\n", rate_over(sample_ms, false, target, &total));
  rate_over(sample_ms / 8, true, target, &total);
  // The producer may be blocked in a call, so it is not joined.
  fflush(stdout);
  _Exit(0);
}
