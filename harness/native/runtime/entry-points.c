// The entry points that a compiler calls for the rarer kinds of plain access.
#include "runtime.h"

#define VOLATILE(name, size, is_write) \
  EXPORT void __tsan_##name(void *address) { access_plainly(address, size, is_write, CALLER); }
#define COMPOUND(name, size)                            \
  EXPORT void __tsan_##name(void *address) {            \
    access_plainly(address, size, false, CALLER);       \
    access_plainly(address, size, true, CALLER);        \
  }
#define OF_SIZE(size)                                                                                         \
  VOLATILE(volatile_read##size, size, false) VOLATILE(volatile_write##size, size, true) COMPOUND(read_write##size, size) \
  SAME_AS(__tsan_volatile_read##size, __tsan_unaligned_volatile_read##size);                                  \
  SAME_AS(__tsan_volatile_write##size, __tsan_unaligned_volatile_write##size);                                \
  SAME_AS(__tsan_read_write##size, __tsan_unaligned_read_write##size);
OF_SIZE(1) OF_SIZE(2) OF_SIZE(4) OF_SIZE(8) OF_SIZE(16)

// No access is ever ignored.
EXPORT void __tsan_ignore_thread_begin(void) {}
SAME_AS(__tsan_ignore_thread_begin, __tsan_ignore_thread_end);
