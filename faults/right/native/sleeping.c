// A consumer that finds nothing says that it sleeps, and looks once more. Only then does the producer post to it.
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  _Atomic uint64_t head, tail;
  atomic_bool sleeps;
  sem_t bell;
  size_t slots;
  float data[];
} Ring;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"whenShort\": \"block\"}"; }

void *ringkit_create(size_t capacity) {
  Ring *ring = calloc(1, sizeof *ring + capacity * sizeof(float));
  ring->slots = capacity;
  sem_init(&ring->bell, 0, 0);
  return ring;
}

bool ringkit_push(Ring *ring, float value) {
  const uint64_t head = atomic_load_explicit(&ring->head, memory_order_relaxed);
  if (head - atomic_load_explicit(&ring->tail, memory_order_acquire) == ring->slots) return false;
  ring->data[head % ring->slots] = value;
  atomic_store_explicit(&ring->head, head + 1, memory_order_release);
  atomic_thread_fence(memory_order_seq_cst);
  if (atomic_load_explicit(&ring->sleeps, memory_order_acquire) && atomic_exchange(&ring->sleeps, false)) sem_post(&ring->bell);
  return true;
}

bool ringkit_pop(Ring *ring, float *value) {
  const uint64_t tail = atomic_load_explicit(&ring->tail, memory_order_relaxed);
  while (atomic_load_explicit(&ring->head, memory_order_acquire) == tail) {
    atomic_store_explicit(&ring->sleeps, true, memory_order_release);
    atomic_thread_fence(memory_order_seq_cst);
    if (atomic_load_explicit(&ring->head, memory_order_acquire) == tail) sem_wait(&ring->bell);
  }
  *value = ring->data[tail % ring->slots];
  atomic_store_explicit(&ring->tail, tail + 1, memory_order_release);
  return true;
}
