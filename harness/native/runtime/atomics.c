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
    case NAND: return __atomic_fetch_nand((Type *)address, first, __ATOMIC_SEQ_CST);                         \
    default: return __sync_val_compare_and_swap((Type *)address, first, second);                             \
  }

// With `has_failed` it is a weak compare-and-swap, and that is set if the explorer makes it fail spuriously.
static uint64_t operate(enum atomic_operation operation, void *address, size_t size, uint64_t first, uint64_t second,
                        enum order order, enum order failure_order, bool *has_failed, uintptr_t caller) {
  const bool is_explored = admit(address, size, operation != LOAD, caller) && has_option(EXPLORES);
  const uint32_t offset = is_explored ? shared_offset(address, size, caller) : 0;
  if (offset) {
    Mailbox *mailbox = &running->mailbox;
    if (offset % size) fail(UNOBSERVABLE, caller, "has an atomic variable that is not aligned");
    mailbox->at.offset = offset, mailbox->at.size = size;
    // The upper bits of an order are hints for lock elision, and gcc's mark of the old __sync functions.
    mailbox->operation = operation, mailbox->order = order & 7, mailbox->failure_order = failure_order & 7;
    mailbox->operands[0] = first, mailbox->operands[1] = second;
    mailbox->may_be_spurious = has_failed != NULL;
    suspend(ATOMIC, caller);
    if (has_failed) *has_failed = mailbox->result == 0;
    return mailbox->operands[0];
  }
  if (size == 1) PERFORM(uint8_t)
  if (size == 2) PERFORM(uint16_t)
  if (size == 4) PERFORM(uint32_t)
  PERFORM(uint64_t)
}

uint64_t update_lock(enum atomic_operation operation, Word word, uint64_t first, uint64_t second, enum order order, uintptr_t caller) {
  if (running) running->lock_depth++;
  const uint64_t found = operate(operation, word.start, word.size, first, second, order, RELAXED, NULL, caller);
  if (running) running->lock_depth--;
  return found;
}

// The explorer has no words of 128 bits. The other instrumented stages have one thread, where plain accesses will do.
typedef unsigned __int128 uint128_t;

static uint128_t operate_wide(enum atomic_operation operation, uint128_t *address, size_t size, uint128_t first, uint128_t second,
                              enum order order, enum order failure_order, bool *has_failed, uintptr_t caller) {
  if (has_option(EXPLORES)) fail(UNOBSERVABLE, caller, "uses an atomic variable of 128 bits");
  admit(address, size, operation != LOAD, caller);
  const uint128_t found = *address;
  const uint128_t results[] = {
      [STORE] = first,       [EXCHANGE] = first,   [ADD] = found + first,     [SUB] = found - first, [AND] = found & first,
      [OR] = found | first,  [XOR] = found ^ first, [NAND] = ~(found & first), [COMPARE_EXCHANGE] = found == first ? second : found,
  };
  if (operation != LOAD) *address = results[operation];
  return found;
}

#define UPDATE(bits, by, name, operation)                                                              \
  EXPORT uint##bits##_t __tsan_atomic##bits##_##name(void *address, uint##bits##_t value, int order) { \
    return by(operation, address, bits / 8, value, 0, order, order, NULL, CALLER);                     \
  }
#define COMPARE(bits, by, strength, failure)                                                                         \
  EXPORT int __tsan_atomic##bits##_compare_exchange_##strength(void *address, uint##bits##_t *expected,              \
                                                               uint##bits##_t value, int order, int failure_order) { \
    access_plainly(expected, bits / 8, false, CALLER);                                                               \
    const uint##bits##_t wanted = *expected;                                                                         \
    bool has_failed = false;                                                                                         \
    const uint##bits##_t found = by(COMPARE_EXCHANGE, address, bits / 8, wanted, value, order, failure_order, failure, CALLER); \
    if (found != wanted) STORE_PLAINLY(expected, found, CALLER);                                                     \
    return found == wanted && !has_failed;                                                                           \
  }
#define ATOMICS(bits, by)                                                                                                \
  UPDATE(bits, by, store, STORE) UPDATE(bits, by, exchange, EXCHANGE) UPDATE(bits, by, fetch_add, ADD)                   \
  UPDATE(bits, by, fetch_sub, SUB) UPDATE(bits, by, fetch_and, AND) UPDATE(bits, by, fetch_or, OR)                       \
  UPDATE(bits, by, fetch_xor, XOR) UPDATE(bits, by, fetch_nand, NAND)                                                    \
  COMPARE(bits, by, strong, NULL) COMPARE(bits, by, weak, &has_failed)                                                   \
  EXPORT uint##bits##_t __tsan_atomic##bits##_load(void *address, int order) {                                           \
    return by(LOAD, address, bits / 8, 0, 0, order, order, NULL, CALLER);                                                \
  }                                                                                                                      \
  EXPORT uint##bits##_t __tsan_atomic##bits##_compare_exchange_val(void *address, uint##bits##_t expected,               \
                                                                   uint##bits##_t value, int order, int failure_order) { \
    return by(COMPARE_EXCHANGE, address, bits / 8, expected, value, order, failure_order, NULL, CALLER);                 \
  }
ATOMICS(8, operate) ATOMICS(16, operate) ATOMICS(32, operate) ATOMICS(64, operate) ATOMICS(128, operate_wide)

EXPORT void __tsan_atomic_thread_fence(int order) {
  if (!has_option(EXPLORES)) return;
  running->mailbox.order = order & 7;
  suspend(FENCE, CALLER);
}
// It holds only the compiler back, and orders nothing between threads.
EXPORT void __tsan_atomic_signal_fence(int order) {}
