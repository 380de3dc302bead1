// The entry points that -fsanitize=thread makes a compiler call for plain accesses, and the C library's copies.
#include "runtime.h"

#include <string.h>

// An access this near to an allocation is described by it.
enum { NEAR = 4096 };

static _Noreturn void fail_beside(Span span, const char *name, const char *address, size_t size, const char *verb, uintptr_t caller) {
  fail(OUTSIDE, caller, "%s %zu byte%s at offset %td of %s, which has %zu", verb, size, size == 1 ? "" : "s",
       address - span.start, name, span.size);
}

static bool is_near(Span span, const char *address) { return span.start && address > span.start - NEAR && address < span.start + span.size + NEAR; }

__attribute__((noinline)) static void check_bounds(const char *address, size_t size, bool is_write, uintptr_t caller) {
  Call *call = running;
  Ring *ring = call->ring;
  const Library *library = ring->library;
  const char *verb = is_write ? "writes" : "reads";
  if (spans(library->statics, address, size) || spans((Span){ring->heap_end, ring->end - ring->heap_end}, address, size)) return;
  const Block *block = block_near(ring, address);
  const Span span = block ? (Span){block->start, block->size} : (Span){0};
  if (block && spans(span, address, size)) {
    if (block->state == FREED) fail(OUTSIDE, caller, "%s memory that has been freed", verb);
    call->recent_blocks[call->blocks_met++ % RECENT_BLOCKS] = span;
    return;
  }
  const Span thread_variables = {ring->thread_variables, thread_variable_bytes(ring)};
  const bool is_constant = !is_write && spans((Span){(char *)library->base, library->end - library->base}, address, size);
  if (is_constant || spans(thread_variables, address, size) || is_foreign_thread_variable(address)) return;
  refuse_other_stacks(address, caller);
  const bool is_in_buffer = address >= (char *)ring && address < ring->end;
  const bool starts_inside = spans(span, address, 1) || (address >= call->data.start && address <= call->data.start + call->data.size);
  if (!is_in_buffer && !starts_inside && (library->may_hold_foreign_memory || is_in_a_library(address))) return;
  if (!is_in_buffer && !spans(span, address, 1) && is_near(call->data, address))
    fail_beside(call->data, "the caller's array", address, size, verb, caller);
  if (is_near(span, address)) fail_beside(span, "an allocation", address, size, verb, caller);
  fail(OUTSIDE, caller, "%s %s", verb, (uintptr_t)address < NEAR ? "through a null pointer" : "outside every live allocation");
}

// Where an address is in the ring's buffer. 0 for a constant, which no thread can race on.
uint32_t shared_offset(const void *address, size_t size, uintptr_t caller) {
  const Ring *ring = running->ring;
  const Span statics = ring->library->statics;
  if (spans(statics, address, size)) return ring->statics - (char *)ring + ((char *)address - statics.start);
  if (spans((Span){(char *)ring, ring->end - (char *)ring}, address, size)) return (char *)address - (char *)ring;
  if (is_foreign_thread_variable(address) || spans(running->stack, address, size) || is_in_a_library(address)) return 0;
  fail(UNOBSERVABLE, caller, "keeps data in memory that ringkit_create did not get from malloc or new");
}

// False for what only this call can reach.
__attribute__((always_inline)) inline bool admit(const void *address, size_t size, bool is_write, uintptr_t caller) {
  Call *call = running;
  if (!call || !(call->options & CHECKS) || size == 0) return false;
  if (--call->accesses_left < 0) fail(ENDLESS, caller, "never returns: it is caught in a loop");
  for (int index = 0; index < RECENT_BLOCKS; index++)
    if (spans(call->recent_blocks[index], address, size)) return true;
  if (spans(call->data, address, size) || spans(call->stack, address, size)) return false;
  check_bounds(address, size, is_write, caller);
  return true;
}

__attribute__((noinline)) static void log_access(const void *address, size_t size, bool is_write, uintptr_t caller) {
  const uint32_t offset = shared_offset(address, size, caller);
  if (!offset) return;
  Mailbox *mailbox = &running->mailbox;
  // A write that was announced before a read may not have been made yet, so the log is handed over before a write.
  if (mailbox->logged == LOG_ENTRIES || (mailbox->logged > LOG_ENTRIES / 2 && is_write)) suspend(LOG_FULL, caller);
  Access *access = &mailbox->log[mailbox->logged++];
  access->is_write = is_write, access->offset = offset, access->size = size;
  note_frames(access, caller);
}

__attribute__((always_inline)) inline void access_plainly(const void *address, size_t size, bool is_write, uintptr_t caller) {
  if (admit(address, size, is_write, caller) && has_option(EXPLORES)) log_access(address, size, is_write, caller);
}

#define PLAIN(name, size, is_write) \
  EXPORT void __tsan_##name(void *address) { access_plainly(address, size, is_write, CALLER); }
#define PLAIN_OF_SIZE(size)                                                   \
  PLAIN(read##size, size, false) PLAIN(unaligned_read##size, size, false)     \
  PLAIN(write##size, size, true) PLAIN(unaligned_write##size, size, true)
PLAIN_OF_SIZE(1) PLAIN_OF_SIZE(2) PLAIN_OF_SIZE(4) PLAIN_OF_SIZE(8) PLAIN_OF_SIZE(16)
PLAIN(vptr_read, 8, false) PLAIN(vptr_update, 8, true)
EXPORT void __tsan_read_range(void *address, size_t size) { access_plainly(address, size, false, CALLER); }
EXPORT void __tsan_write_range(void *address, size_t size) { access_plainly(address, size, true, CALLER); }

EXPORT void __tsan_init(void) {}

EXPORT void __tsan_func_entry(uintptr_t caller) {
  if (running && running->depth++ < CALL_DEPTH) running->callers[running->depth - 1] = caller;
}
EXPORT void __tsan_func_exit(void) {
  if (running && running->depth > 0) running->depth--;
}

EXPORT void *__wrap_memmove(void *target, const void *source, size_t size) {
  access_plainly(source, size, false, CALLER);
  access_plainly(target, size, true, CALLER);
  return memmove(target, source, size);
}
EXPORT void *__wrap_memset(void *target, int value, size_t size) {
  access_plainly(target, size, true, CALLER);
  return memset(target, value, size);
}
EXPORT int __wrap_memcmp(const void *one, const void *other, size_t size) {
  access_plainly(one, size, false, CALLER);
  access_plainly(other, size, false, CALLER);
  return memcmp(one, other, size);
}
SAME_AS(__wrap_memmove, __wrap_memcpy);
SAME_AS(__wrap_memmove, __tsan_memcpy);
SAME_AS(__wrap_memmove, __tsan_memmove);
SAME_AS(__wrap_memset, __tsan_memset);
SAME_AS(__wrap_memcmp, __wrap_bcmp);
