// Runs a call of the adapter on a stack of its own, so that it can be suspended at any access, or left for good.
#include "runtime.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__thread Call *running;
static __thread Call *own_call;

enum { SAVED_REGISTERS = 6 };
// A call is endless once it has made this many accesses, or taken this many ticks, and more in a larger ring.
enum { LEAST_ACCESSES = 3000000, ACCESSES_A_BYTE = 64, LEAST_TICKS = 4, BYTES_A_TICK = 1 << 20, TICKS_TO_CREATE = 40 };

// swapcontext would do, but for its two system calls a switch.
void switch_stack(void **from, void *to);
__asm__(
    ".text\n.hidden switch_stack\n.globl switch_stack\nswitch_stack:\n"
    "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
    "mov %rsp, (%rdi); mov %rsi, %rsp\n"
    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n");

void note_frames(Access *access, uintptr_t caller) {
  const Library *library = running->ring->library;
  unsigned count = 0, depth = running->depth < CALL_DEPTH ? running->depth : CALL_DEPTH;
  for (uintptr_t frame = caller; count < FRAMES; frame = running->callers[--depth]) {
    if (frame > library->base && frame < library->end) access->frames[count++] = frame - library->base;
    if (depth == 0) break;
  }
  if (count < FRAMES) access->frames[count] = 0;
}

void suspend(enum event event, uintptr_t caller) {
  Call *call = running;
  if (event != RETURNED) note_frames(&call->mailbox.at, caller);
  call->mailbox.is_in_lock = call->lock_depth > 0;
  call->event = event;
  switch_stack(&call->ring_stack_pointer, call->host_stack_pointer);
}

void fail(enum event event, uintptr_t caller, const char *format, ...) {
  if (event == ENDLESS) refuse_published_stack(caller);
  char text[TEXT_BYTES];
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  strcpy(running->mailbox.text, text);
  suspend(event, caller);
  __builtin_unreachable();
}

static bool push(void *function, const Ring *ring, const void *value) {
#define PUSH_AS(Passed, Stored) ((bool (*)(void *, Passed))function)(ring->object, *(const Stored *)value)
  const bool is_signed = ring->options & IS_SIGNED;
  if (ring->options & IS_FLOAT) return ring->element_bytes == 4 ? PUSH_AS(float, float) : PUSH_AS(double, double);
  if (ring->element_bytes == 1) return is_signed ? PUSH_AS(int64_t, int8_t) : PUSH_AS(int64_t, uint8_t);
  if (ring->element_bytes == 2) return is_signed ? PUSH_AS(int64_t, int16_t) : PUSH_AS(int64_t, uint16_t);
  if (ring->element_bytes == 4) return is_signed ? PUSH_AS(int64_t, int32_t) : PUSH_AS(int64_t, uint32_t);
  return PUSH_AS(int64_t, int64_t);
}

static double invoke(Call *call) {
  Ring *ring = call->ring;
  void *function = ring->library->functions[call->function];
  switch (call->function) {
    case TRAITS: return (uintptr_t)((const char *(*)(void))function)();
    case CREATE: return (ring->object = ((void *(*)(size_t))function)(call->count)) != NULL;
    case DESTROY: return ((void (*)(void *))function)(ring->object), 0;
    case HOLDS: return ((size_t(*)(size_t))function)(call->count);
    case PUSH: return push(function, ring, call->data.start);
    case POP: return ((bool (*)(void *, void *))function)(ring->object, call->data.start);
    case WRITE:
    case READ: return ((size_t(*)(void *, void *, size_t))function)(ring->object, call->data.start, call->count);
    default: return ((size_t(*)(void *))function)(ring->object);
  }
}

static void run_call(void) {
  running->mailbox.result = invoke(running);
  // Only ringkit_traits gives a pointer, and what it points to may be gone with the call.
  const char *traits = running->function == TRAITS ? (const char *)(uintptr_t)running->mailbox.result : NULL;
  if (traits) snprintf((char *)running->mailbox.log, sizeof running->mailbox.log, "%s", traits);
  if (running->function == CREATE) note_which_block(running->ring);
  if (running->given) memcpy(running->given, running->data.start, running->data.size);
  suspend(RETURNED, 0);
}

static Call *call_of_this_thread(void) {
  if (own_call) return own_call;
  own_call = calloc(1, sizeof *own_call);
  guard_this_thread();
  return own_call;
}

EXPORT Mailbox *ringkit_mailbox(void) { return &call_of_this_thread()->mailbox; }

// The pools are large, and most rings never use them.
static size_t bytes_in_use(const Ring *ring) {
  return (ring->library->has_used_pools ? ring->end : pools_of(ring)) - (const char *)ring;
}

static bool has_descriptors(const Ring *ring) {
  for (int index = 0; index < DESCRIPTORS; index++)
    if (ring->system->descriptors[index].kind != CLOSED) return true;
  return false;
}

static enum event proceed(Call *call) {
  Ring *ring = call->ring;
  const Span statics = ring->library->statics;
  const size_t bytes = (ring->end - (char *)ring) + call->data.size + (call->function == CREATE ? 8 * call->count : 0);
  const bool is_checked = call->options & CHECKS;
  call->accesses_left = call->function == CREATE ? INT64_MAX : LEAST_ACCESSES + ACCESSES_A_BYTE * (int64_t)bytes;
  call->ticks_left = !is_checked ? -1 : (call->function == CREATE ? TICKS_TO_CREATE : LEAST_TICKS) + bytes / BYTES_A_TICK;
  call->mailbox.logged = 0;
  if (is_checked) memcpy(statics.start, ring->statics, statics.size);
  else if (call->function == CREATE) memcpy(statics.start, ring->library->initial_statics, statics.size);
  running = call;
  switch_stack(&call->host_stack_pointer, call->ring_stack_pointer);
  running = NULL;
  if (is_checked) memcpy(ring->statics, statics.start, statics.size);
  call->mailbox.owns_outside = ring->outside_count > 0 || has_descriptors(ring);
  return call->event;
}

static Call *prepare(double ring, unsigned side, unsigned function, void *data, double count, bool explores) {
  Call *call = call_of_this_thread();
  call->ring = (Ring *)(uintptr_t)ring;
  call->side = side;
  call->function = function;
  call->count = count;
  call->options = call->ring->options | (explores ? EXPLORES : 0);
  call->stack = stack_of(call, explores ? side : 0);
  call->data = (Span){data, data ? call->count * call->ring->element_bytes : 0};
  const Span copy = explores && data ? array_above(call->stack, call->data.size) : (Span){0};
  call->given = copy.start ? data : NULL;
  if (copy.start) call->data.start = memcpy(copy.start, data, copy.size);
  call->depth = call->lock_depth = call->looks_at_clock = 0;
  forget_recent_blocks(call);
  call->mailbox.text[0] = 0;
  // As switch_stack would have left it, inside a function with no caller.
  void **top = (void **)(call->stack.start + call->stack.size);
  top[-1] = NULL;
  top[-2] = (void *)run_call;
  call->ring_stack_pointer = top - 2 - SAVED_REGISTERS;
  return call;
}

// Runs a call to its end, or to its failure.
EXPORT int ringkit_call(double ring, unsigned side, unsigned function, void *data, double count) {
  return proceed(prepare(ring, side, function, data, count, false));
}

// Sets up a call for the explorer, which then resumes it from one event to the next.
EXPORT void ringkit_begin(double ring, unsigned side, unsigned function, void *data, double count) {
  prepare(ring, side, function, data, count, true);
}

// The ring's pointers lead into its own buffer, so that takes the contents that the explorer has chosen.
EXPORT int ringkit_resume(const char *contents) {
  memcpy(own_call->ring, contents, bytes_in_use(own_call->ring));
  return proceed(own_call);
}

// Whether the explorer, having applied every reported write, has the same contents as the ring.
EXPORT bool ringkit_agrees(const char *contents) {
  const Ring *ring = own_call->ring;
  // The statics are left out: Rust's own library keeps some there, and is not instrumented.
  const size_t from = ring->thread_variables - (const char *)ring;
  return memcmp(ring->thread_variables, contents + from, bytes_in_use(ring) - from) == 0;
}

static uint64_t hash_words(uint64_t hash, const void *start, const void *end) {
  for (const uint64_t *word = start; word < (const uint64_t *)end; word++) {
    hash = (hash ^ *word) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  }
  return hash;
}

// A hash of all that a suspended call has to go on with, in the 53 bits of a double. Its registers are on its stack.
EXPORT double ringkit_state(void) {
  const Call *call = own_call;
  const uint64_t stack = hash_words(0, call->ring_stack_pointer, call->stack.start + call->stack.size);
  return hash_words(stack, call->ring, (char *)call->ring + bytes_in_use(call->ring)) >> 11;
}
