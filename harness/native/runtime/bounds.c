// Holds an access against its array, where the array lies inside an allocation and other members follow it.
#include "runtime.h"

#include <stdlib.h>
#include <string.h>

// How -fsanitize=bounds describes a type, and a place where an array is indexed.
typedef struct {
  uint16_t kind, is_signed : 1, log2_bits : 15;
  char name[];
} Type;
typedef struct {
  const char *file;
  uint32_t line, column;
  const Type *array, *index;
} Indexing;

// From a name such as 'float [4][2]' or 'Slot<int[2]>[4]'. It is -1 where the length is not a constant.
static long length_of(const Type *array) {
  int depth = 0;
  for (const char *letter = array->name; *letter; letter++) {
    depth += (*letter == '<') - (*letter == '>');
    if (depth <= 0 && *letter == '[') return letter[1] >= '0' && letter[1] <= '9' ? atol(letter + 1) : -1;
  }
  return -1;
}

static void fail_index(long index, long length, uintptr_t caller) {
  if (!has_option(CHECKS)) return;
  if (length < 0) fail(OUTSIDE, caller, "uses index %ld, which is outside its array", index);
  fail(OUTSIDE, caller, "uses index %ld of an array of %ld", index, length);
}

EXPORT void __ubsan_handle_out_of_bounds(const Indexing *indexing, uintptr_t value) {
  const long length = length_of(indexing->array);
  const int bits = 1 << indexing->index->log2_bits, unused = bits < 64 && indexing->index->is_signed ? 64 - bits : 0;
  // Code from before flexible array members declares data[0] or data[1], and allocates more.
  if (length != 0 && length != 1) fail_index(bits > 64 ? *(long *)value : (long)(value << unused) >> unused, length, CALLER);
}
SAME_AS(__ubsan_handle_out_of_bounds, __ubsan_handle_out_of_bounds_abort);

// ../build/std-array.ts adds calls of this.
EXPORT size_t ringkit_index_outside(size_t index, size_t length) { return fail_index(index, length, CALLER), index; }

// ../build/array-bounds.ts adds calls of the functions below.
static bool is_known(size_t size) { return size != 0 && size != SIZE_MAX; }

EXPORT long ringkit_element(long index, size_t size, size_t element_size) {
  if (is_known(size) && (size_t)index >= size / element_size) fail_index(index, size / element_size, CALLER);
  return index;
}

static void access_in_array(const char *address, size_t size, bool is_write, Span array, uintptr_t caller) {
  if (has_option(CHECKS) && is_known(array.size) && spans(array, address, 0) && !spans(array, address, size))
    fail(OUTSIDE, caller, "%s %zu byte%s at offset %td of an array, which has %zu", is_write ? "writes" : "reads", size,
         size == 1 ? "" : "s", address - array.start, array.size);
  access_plainly(address, size, is_write, caller);
}

EXPORT void *ringkit_memmove(void *target, const void *source, size_t size, char *to, size_t to_size, char *from, size_t from_size) {
  access_in_array(source, size, false, (Span){from, from_size}, CALLER);
  access_in_array(target, size, true, (Span){to, to_size}, CALLER);
  return memmove(target, source, size);
}

EXPORT void *ringkit_memset(void *target, int value, size_t size, char *to, size_t to_size) {
  access_in_array(target, size, true, (Span){to, to_size}, CALLER);
  return memset(target, value, size);
}
