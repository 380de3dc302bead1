// Serves a ring's allocations: from its buffer while it is made, so that JavaScript sees them, and later from outside.
#include "runtime.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// GAP bytes lie unused on each side of an allocation. New memory holds FILLER, since malloc promises no zeros.
enum { GAP = 64, LEAST_ALIGNMENT = 16, FILLER = 0xA5, PAGE = 4096 };
_Static_assert(sizeof(Access) <= GAP, "the gap holds the place of the allocation");
extern __thread bool has_allocated_outside_a_call;

static bool is_in_buffer(const Ring *ring, const void *address) { return (char *)address >= (char *)ring && (char *)address < ring->end; }
static bool is_in_pool(const Ring *ring, const void *address) { return is_in_buffer(ring, address) && (char *)address >= pools_of(ring); }

// The last block that starts no more than half a gap after an address.
Block *block_near(Ring *ring, const void *address) {
  const bool is_inside = is_in_buffer(ring, address);
  Block *first = is_inside ? (Block *)ring->heap_end - 1 : ring->outside, *found = NULL;
  for (size_t low = 0, high = is_inside ? ring->block_count : ring->outside_count; low < high;) {
    const size_t middle = (low + high) / 2;
    Block *block = is_inside ? first - middle : first + middle;
    if (block->start - GAP / 2 <= (char *)address) found = block, low = middle + 1;
    else high = middle;
  }
  return found;
}

static void remember_outside(Ring *ring, Block block) {
  const size_t count = ring->outside_count++;
  if ((count & (count - 1)) == 0) ring->outside = realloc(ring->outside, (2 * count + 1) * sizeof block);
  size_t index = count;
  for (; index > 0 && ring->outside[index - 1].start > block.start; index--) ring->outside[index] = ring->outside[index - 1];
  ring->outside[index] = block;
}

static void forget_outside(Ring *ring, Block *block) {
  memmove(block, block + 1, (ring->outside + --ring->outside_count - block) * sizeof *block);
}

EXPORT void ringkit_release(double address) {
  Ring *ring = (Ring *)(uintptr_t)address;
  for (Block *block = ring->outside; block < ring->outside + ring->outside_count; block++)
    block->state == MAPPED ? (void)munmap(block->start, block->size) : free(block->start);
  free(ring->outside);
  ring->outside = NULL;
  ring->outside_count = 0;
  close_descriptors(ring);
}

static char *from_buffer(Ring *ring, size_t size, size_t alignment) {
  Mailbox *mailbox = &running->mailbox;
  mailbox->bytes_needed += size + alignment + GAP + sizeof(Block);
  if (alignment > mailbox->alignment_needed) mailbox->alignment_needed = alignment;
  char *start = aligned(ring->unused + GAP, alignment);
  Block *block = (Block *)ring->heap_end - ring->block_count - 1;
  if (start + GAP > (char *)block || size > (size_t)((char *)block - start - GAP)) return NULL;
  *block = (Block){start, size, LIVE};
  ring->block_count++;
  ring->unused = start + size;
  return start;
}

// In the explorer each side has a pool, and reuses nothing, so that it gets the same addresses in every schedule.
static char *from_pool(Ring *ring, size_t size, size_t alignment, uintptr_t caller) {
  char *pool = pools_of(ring) + (running->side - 1) * ring->pool_bytes;
  char *start = aligned(pool + (size_t)running->mailbox.pool_used + sizeof size, alignment);
  if (size > ring->pool_bytes || start + size > pool + ring->pool_bytes)
    fail(UNOBSERVABLE, caller, "allocates more than %u bytes in the calls of one thread", ring->pool_bytes);
  running->mailbox.pool_used = start + size - pool;
  ring->library->has_used_pools = true;
  access_plainly(start - sizeof size, sizeof size + size, true, caller);
  ((size_t *)start)[-1] = size;
  return memset(start, 0, size);
}

static void forbid_in_real_time(const char *what, uintptr_t caller) {
  if (has_option(FORBIDS_ALLOCATION) && running->function >= PUSH) fail(ALLOCATED, caller, "%s", what);
}

// Other threads may be in the ring at the same time as an unchecked call, so it must leave the tables alone.
static bool is_tracked(void) { return running && (has_option(CHECKS) || running->function < PUSH); }

static void *allocate(size_t size, size_t alignment, uintptr_t caller) {
  if (alignment < LEAST_ALIGNMENT) alignment = LEAST_ALIGNMENT;
  if (!running) has_allocated_outside_a_call = true;
  if (!is_tracked()) return memalign(alignment, size);
  Ring *ring = running->ring;
  if (has_option(EXPLORES)) return from_pool(ring, size, alignment, caller);
  forbid_in_real_time("allocates memory", caller);
  char *start = running->function == CREATE ? from_buffer(ring, size, alignment) : NULL;
  if (!start && size < SIZE_MAX - GAP && (start = memalign(alignment, size + GAP))) remember_outside(ring, (Block){start, size, LIVE});
  if (start && (has_option(FILLS) || !is_in_buffer(ring, start))) memset(start, has_option(FILLS) ? FILLER : 0, size);
  // The gap after an allocation says where it was made, in case it leaks.
  if (start && has_option(FILLS)) {
    Access made = {0};
    note_frames(&made, caller);
    memcpy(start + size, &made, sizeof made);
  }
  return start;
}

// The live block that starts at an address. None for what other code has allocated.
static Block *block_to_free(char *start, uintptr_t caller) {
  Ring *ring = running->ring;
  Block *block = is_tracked() || is_in_buffer(ring, start) ? block_near(ring, start) : NULL;
  if (block && block->start == start && block->state == LIVE) return block;
  if (is_in_buffer(ring, start) || (block && block->start == start) || (has_option(CHECKS) && !ring->library->may_hold_foreign_memory))
    fail(OUTSIDE, caller, "frees memory that is not allocated, or not any more");
  return NULL;
}

static size_t size_of(char *start, uintptr_t caller) {
  if (running && is_in_pool(running->ring, start)) return access_plainly(start - 8, 8, false, caller), ((size_t *)start)[-1];
  const Block *block = running ? block_to_free(start, caller) : NULL;
  return block ? block->size : malloc_usable_size(start);
}

static void release(char *start, uintptr_t caller) {
  if (!start || !running) return free(start);
  // To the explorer a free is a write, which races with any access that is not ordered before it.
  if (has_option(EXPLORES)) return access_plainly(start, size_of(start, caller), true, caller);
  forbid_in_real_time("frees memory", caller);
  Block *block = block_to_free(start, caller);
  forget_recent_blocks(running);
  // What a destructor frees is kept until the ring is released, so that a later use of it is seen.
  if (is_in_buffer(running->ring, start) || (block && running->function == DESTROY)) return (void)(block->state = FREED);
  if (block) forget_outside(running->ring, block);
  // What was allocated as the library was loaded is pointed to by every ring's copy of the statics.
  if (block || !is_tracked() || !running->ring->library->has_allocated_at_load) free(start);
}

EXPORT void *__wrap_malloc(size_t size) { return allocate(size, 0, CALLER); }
EXPORT void *__wrap_aligned_alloc(size_t alignment, size_t size) { return allocate(size, alignment, CALLER); }
EXPORT void *__wrap_valloc(size_t size) { return allocate(size, PAGE, CALLER); }
EXPORT void __wrap_free(void *start) { release(start, CALLER); }

EXPORT int __wrap_posix_memalign(void **start, size_t alignment, size_t size) {
  access_plainly(start, sizeof *start, true, CALLER);
  return (*start = allocate(size, alignment, CALLER)) ? 0 : ENOMEM;
}

EXPORT void *__wrap_calloc(size_t count, size_t each) {
  size_t size;
  void *start = __builtin_mul_overflow(count, each, &size) ? NULL : allocate(size, 0, CALLER);
  return start ? memset(start, 0, size) : NULL;
}

EXPORT void *__wrap_realloc(void *old, size_t size) {
  const size_t old_size = old ? size_of(old, CALLER) : 0, kept = old_size < size ? old_size : size;
  void *start = allocate(size, 0, CALLER);
  if (!start || !old) return start;
  access_plainly(old, kept, false, CALLER);
  memcpy(start, old, kept);
  release(old, CALLER);
  return start;
}

EXPORT char *__wrap_strdup(const char *text) { return strcpy(allocate(strlen(text) + 1, 0, CALLER), text); }

// C++'s new and delete: for one object or an array, aligned, sized, and with std::nothrow.
static void *new_aligned(size_t size, size_t alignment) { return allocate(size, alignment, CALLER); }
#define FOR_ARRAYS_TOO(original, one, array, rest) SAME_AS(original, __wrap_##one##rest); SAME_AS(original, __wrap_##array##rest)
SAME_AS(__wrap_aligned_alloc, __wrap_memalign);
FOR_ARRAYS_TOO(__wrap_malloc, _Znw, _Zna, m);
FOR_ARRAYS_TOO(__wrap_malloc, _Znw, _Zna, mRKSt9nothrow_t);
FOR_ARRAYS_TOO(new_aligned, _Znw, _Zna, mSt11align_val_t);
FOR_ARRAYS_TOO(new_aligned, _Znw, _Zna, mSt11align_val_tRKSt9nothrow_t);
FOR_ARRAYS_TOO(__wrap_free, _Zdl, _Zda, Pv);
FOR_ARRAYS_TOO(__wrap_free, _Zdl, _Zda, Pvm);
FOR_ARRAYS_TOO(__wrap_free, _Zdl, _Zda, PvRKSt9nothrow_t);
FOR_ARRAYS_TOO(__wrap_free, _Zdl, _Zda, PvSt11align_val_t);
FOR_ARRAYS_TOO(__wrap_free, _Zdl, _Zda, PvmSt11align_val_t);

// A fixed mapping lies inside one that the ring has reserved, as where storage is mapped twice in a row.
EXPORT void *__wrap_mmap(void *wanted, size_t size, int protection, int flags, int file, off_t offset) {
  forbid_in_real_time("maps memory", CALLER);
  char *start = mmap(wanted, size, protection, flags, file, offset);
  if (start == MAP_FAILED || !is_tracked()) return start;
  const Block *block = block_near(running->ring, start);
  if (!block || !spans((Span){block->start, block->size}, start, size)) remember_outside(running->ring, (Block){start, size, MAPPED});
  return start;
}
SAME_AS(__wrap_mmap, __wrap_mmap64);

EXPORT int __wrap_munmap(char *start, size_t size) {
  Block *block = is_tracked() ? block_near(running->ring, start) : NULL;
  if (block && block->state == MAPPED && block->start == start) {
    forget_recent_blocks(running);
    if (size >= block->size) forget_outside(running->ring, block);
    else block->start += size, block->size -= size;
  } else if (block && block->state == MAPPED && start < block->start + block->size) {
    block->size = start - block->start;
  }
  return munmap(start, size);
}
