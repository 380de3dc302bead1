// What a native ring is linked to in place of ThreadSanitizer's runtime. It runs one call at a time on a stack of its
// own, holds each access against the ring's allocations, and reports to JavaScript. It decides no schedule.
#pragma once
#define _GNU_SOURCE
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#define EXPORT __attribute__((visibility("default")))
#define SAME_AS(original, name) EXPORT __typeof__(original) name __attribute__((alias(#original)))
#define CALLER ((uintptr_t)__builtin_return_address(0))

// These lists and the two structs after them are repeated in ../mailbox.ts.
enum function { TRAITS, CREATE, DESTROY, HOLDS, PUSH, POP, WRITE, READ, ROOM, QUEUED, FUNCTIONS };
enum option { CHECKS = 1, EXPLORES = 2, FILLS = 4, FORBIDS_ALLOCATION = 8, IS_FLOAT = 16, IS_SIGNED = 32, HAS_ONE_THREAD = 64 };
enum event {
  RETURNED, CRASHED, OUTSIDE, ENDLESS, ALLOCATED, UNOBSERVABLE,
  LOG_FULL, ATOMIC, FENCE, WAIT, WAKE, SLEEP, CLOCK,
};
enum atomic_operation { LOAD, STORE, EXCHANGE, ADD, SUB, AND, OR, XOR, NAND, COMPARE_EXCHANGE };
enum order { RELAXED, CONSUME, ACQUIRE, RELEASE, ACQ_REL, SEQ_CST };

enum { FRAMES = 13, LOG_ENTRIES = 1024, TEXT_BYTES = 1024 };

typedef struct {
  uint32_t is_write, offset, size;
  uint32_t frames[FRAMES];  // Return addresses, innermost first, as offsets into the ring's library.
} Access;

// How JavaScript and one thread's calls talk.
typedef struct {
  double result, timeout, pool_used, bytes_needed, alignment_needed, owns_outside;
  uint64_t operands[2];
  uint32_t operation, order, failure_order, is_in_lock, logged, may_be_spurious;
  Access at;
  Access log[LOG_ENTRIES];
  char text[TEXT_BYTES];
} Mailbox;

typedef struct {
  char *start;
  size_t size;
} Span;

typedef struct {
  char *start;
  size_t size;
  enum { FREED, LIVE, MAPPED } state;
  bool is_reached;
} Block;

enum { DESCRIPTORS = 4, KEYS_A_THREAD = 8 };

typedef struct {
  int file;
  // The three in the middle are eventfds.
  enum descriptor_kind { CLOSED, EVENT, SEMAPHORE, OVERFULL, OTHER } kind;
  // As ringkit_create left it. The explorer may outlive the real descriptor.
  bool blocks;
} Descriptor;

typedef struct {
  uint64_t key;
  void *value;
} KeyValue;

// What the kernel and the libraries would keep for a ring. It is in the ring's buffer, so that the explorer can undo it.
typedef struct {
  uint64_t event_counts;
  uint32_t keys_made, notifications;
  Descriptor descriptors[DESCRIPTORS];
  KeyValue key_values[][KEYS_A_THREAD];
} System;

// A loaded build of an adapter.
typedef struct {
  uintptr_t base, end;
  void *functions[FUNCTIONS];
  // Each ring has a copy of these of its own, so rings that live in static variables do not meet.
  Span statics;
  char *initial_statics;
  Span thread_image;
  size_t thread_bytes, thread_alignment, thread_module;
  bool may_hold_foreign_memory, has_allocated_at_load, has_used_pools;
} Library;

// The start of the buffer that holds one ring. Then come its statics, its threads' variables and its allocations.
// The table of those grows down from the end of the heap, and the system and the pools follow it.
typedef struct {
  Library *library;
  char *object, *statics, *thread_variables, *unused, *heap_end, *end;
  System *system;
  size_t block_count;
  uint32_t sides, pool_bytes;
  // Allocations that are not in the buffer, by address.
  Block *outside;
  size_t outside_count;
  uint32_t options, element_bytes;
} Ring;

enum { CALL_DEPTH = 256, RECENT_BLOCKS = 4, FOREIGN_VARIABLES = 4, MOST_SIDES = 32 };

// One thread's current call.
typedef struct {
  Mailbox mailbox;
  Ring *ring;
  unsigned function, side, options, lock_depth, looks_at_clock;
  size_t count;
  Span data, stack, recent_blocks[RECENT_BLOCKS];
  // In the explorer `data` is a copy of this, the caller's array.
  void *given;
  void *foreign_variables[FOREIGN_VARIABLES];
  unsigned blocks_met, foreign_variables_met;
  void *ring_stack_pointer, *host_stack_pointer;
  enum event event;
  uintptr_t callers[CALL_DEPTH];
  unsigned depth;
  int64_t accesses_left;
  volatile int ticks_left;
  char *stacks[MOST_SIDES];
} Call;

// Set while the ring's code runs in this thread.
extern __thread Call *running __attribute__((tls_model("initial-exec")));

static inline bool has_option(enum option option) { return running && (running->options & option); }

static inline void forget_recent_blocks(Call *call) {
  for (int index = 0; index < RECENT_BLOCKS; index++) call->recent_blocks[index] = (Span){0};
}

static inline bool spans(Span span, const void *start, size_t size) {
  return size <= span.size && (size_t)((const char *)start - span.start) <= span.size - size;
}

static inline char *aligned(char *address, size_t alignment) { return (char *)(((uintptr_t)address + alignment - 1) & -alignment); }

static inline char *pools_of(const Ring *ring) { return ring->end - (size_t)ring->sides * ring->pool_bytes; }

// Those of all its threads. Thread 0 makes the ring.
static inline size_t thread_variable_bytes(const Ring *ring) { return (1 + ring->sides) * ring->library->thread_bytes; }

// call.c
EXPORT Mailbox *ringkit_mailbox(void);
void note_frames(Access *access, uintptr_t caller);
void suspend(enum event event, uintptr_t caller);
_Noreturn void fail(enum event event, uintptr_t caller, const char *format, ...) __attribute__((format(printf, 3, 4)));

// stacks.c
Span stack_of(Call *call, unsigned side);
Span array_above(Span stack, size_t size);
void refuse_other_stacks(const void *address, uintptr_t caller);
void refuse_published_stack(uintptr_t caller);

// crashes.c
void guard_this_thread(void);

// library.c
bool is_in_a_library(const void *address);

// heap.c
Block *block_near(Ring *ring, const void *address);

// accesses.c
void access_plainly(const void *address, size_t size, bool is_write, uintptr_t caller);
uint32_t shared_offset(const void *address, size_t size, uintptr_t caller);
bool admit(const void *address, size_t size, bool is_write, uintptr_t caller);
#define STORE_PLAINLY(address, value, caller) (access_plainly(address, sizeof *(address), true, caller), *(address) = (value))

// atomics.c
// An atomic variable that a lock or a wait uses. Most have the 32 bits of a futex.
typedef Span Word;
#define WORD(address) ((Word){(char *)(address), sizeof(uint32_t)})
uint64_t update_lock(enum atomic_operation operation, Word word, uint64_t first, uint64_t second, enum order order, uintptr_t caller);

// waits.c
typedef const struct timespec *Deadline;
enum waking { ONLY_WHEN_WOKEN, ALSO_SPURIOUSLY };
double ms_of(const struct timespec *duration);
double ms_until(Deadline deadline, uintptr_t caller);
// False if the time ran out.
bool wait_on(Word word, uint64_t expected, double timeout, enum waking waking, uintptr_t caller);
long wake(Word word, uint32_t count, uintptr_t caller);
int sleep_for(double ms, uintptr_t caller);

// threads.c
uint32_t own_id(void);
bool is_foreign_thread_variable(const void *address);

// descriptors.c
ssize_t write_to(int file, const void *bytes, size_t size, uintptr_t caller);
void note_which_block(Ring *ring);
void close_descriptors(Ring *ring);
