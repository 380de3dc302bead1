// The entry points that -fsanitize=thread makes a compiler call for atomic accesses and fences.
#include "runtime.h"

// Outside the explorer the instrumented build has one thread, so the order makes no difference.
#define PERFORM(Type)                                                                                        \
  switch (operation) {                                                                                       \
    case LOAD: return __atomic_load_n((Type *)address, __ATOMIC_ACQUIRE);                                    \
    case STORE: return __atomic_store_n((Type *)address, first, __ATOMIC_RELEASE), 0;                        \
    case EXCHANGE: return __atomic_exchange_n((Type *)address, first, __ATOMIC_SEQ_CST);                     \
    case ADD: return __sync_fetch_and_add((Type *)address, first);                                           \
    case SUB: return __sync_fetch_and_sub((Type *)address, first);                                           \
    case AND: return __sync_fetch_and_and((Type *)address, first);                                           \
    case OR: return __sync_fetch_and_or((Type *)address, first);                                             \
    case XOR: return __sync_fetch_and_xor((Type *)address, first);                                           \
    default: return __sync_val_compare_and_swap((Type *)address, first, second);                             \
  }

uint64_t access_atomically(enum atomic_operation operation, void *address, size_t size, uint64_t first, uint64_t second,
                           enum order order, enum order failure_order, uintptr_t caller) {
  const bool is_explored = admit(address, size, operation != LOAD, caller) && has_option(EXPLORES);
  const uint32_t offset = is_explored ? shared_offset(address, size, caller) : 0;
  if (offset) {
    Mailbox *mailbox = &running->mailbox;
    if (offset % size) fail(UNOBSERVABLE, caller, "has an atomic variable that is not aligned");
    mailbox->at.offset = offset, mailbox->at.size = size;
    // The upper bits of an order are hints for lock elision, and gcc's mark of the old __sync functions.
    mailbox->operation = operation, mailbox->order = order & 7, mailbox->failure_order = failure_order & 7;
    mailbox->operands[0] = first, mailbox->operands[1] = second;
    suspend(ATOMIC, caller);
    return mailbox->operands[0];
  }
  if (size == 1) PERFORM(uint8_t)
  if (size == 2) PERFORM(uint16_t)
  if (size == 4) PERFORM(uint32_t)
  PERFORM(uint64_t)
}

#define UPDATE(bits, name, operation)                                                                 \
  EXPORT uint##bits##_t __tsan_atomic##bits##_##name(void *address, uint##bits##_t value, int order) { \
    return access_atomically(operation, address, bits / 8, value, 0, order, order, CALLER);           \
  }
#define COMPARE(bits, strength)                                                                                          \
  EXPORT int __tsan_atomic##bits##_compare_exchange_##strength(void *address, uint##bits##_t *expected,                  \
                                                               uint##bits##_t value, int order, int failure_order) {     \
    access_plainly(expected, bits / 8, false, CALLER);                                                                   \
    const uint##bits##_t wanted = *expected;                                                                             \
    const uint##bits##_t found = access_atomically(COMPARE_EXCHANGE, address, bits / 8, wanted, value, order, failure_order, CALLER); \
    if (found != wanted) access_plainly(expected, bits / 8, true, CALLER), *expected = found;                            \
    return found == wanted;                                                                                              \
  }
#define ATOMICS(bits)                                                                                                \
  UPDATE(bits, store, STORE) UPDATE(bits, exchange, EXCHANGE) UPDATE(bits, fetch_add, ADD) UPDATE(bits, fetch_sub, SUB) \
  UPDATE(bits, fetch_and, AND) UPDATE(bits, fetch_or, OR) UPDATE(bits, fetch_xor, XOR)                               \
  COMPARE(bits, strong) COMPARE(bits, weak)                                                                          \
  EXPORT uint##bits##_t __tsan_atomic##bits##_load(void *address, int order) {                                       \
    return access_atomically(LOAD, address, bits / 8, 0, 0, order, order, CALLER);                                   \
  }                                                                                                                  \
  EXPORT uint##bits##_t __tsan_atomic##bits##_compare_exchange_val(void *address, uint##bits##_t expected,           \
                                                                   uint##bits##_t value, int order, int failure_order) { \
    return access_atomically(COMPARE_EXCHANGE, address, bits / 8, expected, value, order, failure_order, CALLER);    \
  }
ATOMICS(8) ATOMICS(16) ATOMICS(32) ATOMICS(64)

// The explorer has no words of 128 bits. The other instrumented stages have one thread, where plain accesses will do.
typedef unsigned __int128 Wide;
static Wide replace_wide(Wide *address, const Wide *expected, const Wide *value, uintptr_t caller) {
  if (has_option(EXPLORES)) fail(UNOBSERVABLE, caller, "uses an atomic variable of 128 bits");
  admit(address, sizeof *address, value != NULL, caller);
  const Wide found = *address;
  if (value && (!expected || found == *expected)) *address = *value;
  return found;
}
EXPORT Wide __tsan_atomic128_load(Wide *address) { return replace_wide(address, NULL, NULL, CALLER); }
EXPORT Wide __tsan_atomic128_exchange(Wide *address, Wide value) { return replace_wide(address, NULL, &value, CALLER); }
EXPORT Wide __tsan_atomic128_compare_exchange_val(Wide *address, Wide expected, Wide value) {
  return replace_wide(address, &expected, &value, CALLER);
}
EXPORT int __tsan_atomic128_compare_exchange_strong(Wide *address, Wide *expected, Wide value) {
  const Wide wanted = *expected;
  return (*expected = replace_wide(address, &wanted, &value, CALLER)) == wanted;
}
SAME_AS(__tsan_atomic128_exchange, __tsan_atomic128_store);
SAME_AS(__tsan_atomic128_compare_exchange_strong, __tsan_atomic128_compare_exchange_weak);

EXPORT void __tsan_atomic_thread_fence(int order) {
  if (!has_option(EXPLORES)) return;
  running->mailbox.order = order & 7;
  suspend(FENCE, CALLER);
}
// It holds only the compiler back, and orders nothing between threads.
EXPORT void __tsan_atomic_signal_fence(int order) {}
