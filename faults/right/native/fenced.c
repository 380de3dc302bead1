// Counters that run freely over a power of two of slots. Every access is relaxed, and fences do the ordering.
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef uint32_t Counter;
typedef struct {
  _Atomic Counter head, tail;
  size_t slots;
  int32_t data[];
} Ring;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"element\": \"int32\", \"capacities\": [1, 2, 4, 16, 128]}"; }

void *ringkit_create(size_t capacity) {
  Ring *ring = calloc(1, sizeof *ring + capacity * sizeof(int32_t));
  ring->slots = capacity;
  return ring;
}

bool ringkit_push(Ring *ring, int32_t value) {
  const Counter head = atomic_load_explicit(&ring->head, memory_order_relaxed);
  const Counter tail = atomic_load_explicit(&ring->tail, memory_order_relaxed);
  if ((Counter)(head - tail) == ring->slots) return false;
  atomic_thread_fence(memory_order_acquire);
  ring->data[head % ring->slots] = value;
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&ring->head, head + 1, memory_order_relaxed);
  return true;
}

bool ringkit_pop(Ring *ring, int32_t *value) {
  const Counter tail = atomic_load_explicit(&ring->tail, memory_order_relaxed);
  if (tail == atomic_load_explicit(&ring->head, memory_order_relaxed)) return false;
  atomic_thread_fence(memory_order_acquire);
  *value = ring->data[tail % ring->slots];
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&ring->tail, tail + 1, memory_order_relaxed);
  return true;
}
