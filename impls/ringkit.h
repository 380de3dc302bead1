/*
 * The other side of a ring that `import "ringkit"` has placed in shared memory, for C and C++ (GCC or Clang).
 * It needs no library. For WebAssembly, compile with -matomics -mbulk-memory and link with shared memory.
 *
 *   rk_ring ring = rk_attach(memory, 4096, sizeof(float));     after createRing({ capacity: 4096, memory, byteOffset })
 *   size_t taken = rk_write(ring, samples, count);
 *
 * A ring has one producer and one consumer at a time, in either language. `close` works across the two. So does `wait`
 * in WebAssembly, where these calls wake a JavaScript side that sleeps. Leave `flush` off.
 */
#ifndef RINGKIT_H
#define RINGKIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The `version` of the handles that this header fits. */
#define RK_LAYOUT_VERSION 1

typedef enum { RK_PRODUCER, RK_CONSUMER } rk_side;

typedef struct {
  uint32_t *header;
  unsigned char *storage;
  uint32_t capacity;
  uint32_t element_bytes;
} rk_ring;

/* Words of the header. Each is followed by the consumer's: the index 32 words on, the others in the next word. */
enum { RK_INDEX = 0, RK_LINE_WORDS = 32, RK_WANTED = 97, RK_CLOSED = 99, RK_HEADER_BYTES = 512 };

/* The same as `bytesNeeded`. */
static inline size_t rk_bytes_needed(uint32_t capacity, uint32_t element_bytes) {
  return RK_HEADER_BYTES + ((size_t)capacity * element_bytes + 127) / 128 * 128;
}

/* `memory` is where the ring starts, on a multiple of 8. Zeroed memory is an empty ring. */
static inline rk_ring rk_attach(void *memory, uint32_t capacity, uint32_t element_bytes) {
  rk_ring ring = {(uint32_t *)memory, (unsigned char *)memory + RK_HEADER_BYTES, capacity, element_bytes};
  return ring;
}

/* JavaScript's atomics are sequentially consistent, and its waits rely on that. */
static inline uint32_t rk_load_(rk_ring ring, unsigned word) { return __atomic_load_n(ring.header + word, __ATOMIC_SEQ_CST); }

static inline void rk_store_(rk_ring ring, unsigned word, uint32_t value) {
  __atomic_store_n(ring.header + word, value, __ATOMIC_SEQ_CST);
}

static inline uint32_t rk_index_(rk_ring ring, rk_side side) { return rk_load_(ring, RK_INDEX + side * RK_LINE_WORDS); }

/* How many elements the consumer can read. The indices run over two laps, 0 … 2 × capacity − 1. */
static inline size_t rk_queued(rk_ring ring) {
  uint32_t read = rk_index_(ring, RK_CONSUMER), written = rk_index_(ring, RK_PRODUCER);
  return written - read + (written < read ? 2 * ring.capacity : 0);
}

/* How many elements the producer can write. */
static inline size_t rk_room(rk_ring ring) { return ring.capacity - rk_queued(ring); }

/* Wakes `side` if it sleeps and wants no more than `available`. */
static inline void rk_wake_(rk_ring ring, rk_side side, size_t available) {
  uint32_t wanted = rk_load_(ring, RK_WANTED + side);
  if (wanted == 0 || wanted > available) return;
  rk_store_(ring, RK_WANTED + side, 0);
#ifdef __wasm__
  __builtin_wasm_memory_atomic_notify((int *)ring.header + RK_WANTED + side, UINT32_MAX);
#endif
}

/* The slot of a side's next element. */
static inline size_t rk_slot_(rk_ring ring, rk_side side) {
  uint32_t index = rk_index_(ring, side);
  return index < ring.capacity ? index : index - ring.capacity;
}

/* Publishes the slots that were copied before: the peer that sees this index also sees the copy. */
static inline void rk_advance_(rk_ring ring, rk_side side, size_t count) {
  uint32_t index = rk_index_(ring, side) + (uint32_t)count;
  rk_store_(ring, RK_INDEX + side * RK_LINE_WORDS, index < 2 * ring.capacity ? index : index - 2 * ring.capacity);
}

static inline size_t rk_min_(size_t one, size_t other) { return one < other ? one : other; }

/* Queues as many as fit of `count` elements, and returns how many. */
static inline size_t rk_write(rk_ring ring, const void *source, size_t count) {
  count = rk_min_(count, rk_room(ring));
  if (count == 0) return 0;
  size_t width = ring.element_bytes, slot = rk_slot_(ring, RK_PRODUCER), first = rk_min_(count, ring.capacity - slot);
  __builtin_memcpy(ring.storage + slot * width, source, first * width);
  __builtin_memcpy(ring.storage, (const unsigned char *)source + first * width, (count - first) * width);
  rk_advance_(ring, RK_PRODUCER, count);
  rk_wake_(ring, RK_CONSUMER, rk_queued(ring));
  return count;
}

/* Takes up to `count` elements, and returns how many. */
static inline size_t rk_read(rk_ring ring, void *target, size_t count) {
  count = rk_min_(count, rk_queued(ring));
  if (count == 0) return 0;
  size_t width = ring.element_bytes, slot = rk_slot_(ring, RK_CONSUMER), first = rk_min_(count, ring.capacity - slot);
  __builtin_memcpy(target, ring.storage + slot * width, first * width);
  __builtin_memcpy((unsigned char *)target + first * width, ring.storage, (count - first) * width);
  rk_advance_(ring, RK_CONSUMER, count);
  rk_wake_(ring, RK_PRODUCER, rk_room(ring));
  return count;
}

/* Says that `side` is done. What was written stays readable. */
static inline void rk_close(rk_ring ring, rk_side side) {
  rk_store_(ring, RK_CLOSED + side, 1);
  rk_wake_(ring, side == RK_PRODUCER ? RK_CONSUMER : RK_PRODUCER, SIZE_MAX);
}

/* Whether `side` has closed. Ask before the last read: a close that is seen has all of its data in that read. */
static inline bool rk_closed(rk_ring ring, rk_side side) { return rk_load_(ring, RK_CLOSED + side) == 1; }

#endif
