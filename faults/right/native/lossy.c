// A full ring drops its oldest. The consumer copies a slot and then claims it, and throws the copy away if it was lapped.
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  _Atomic uint64_t head, tail;
  uint64_t slots;
  _Atomic uint16_t data[];
} Ring;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"element\": \"uint16\", \"whenFull\": \"overwrite\"}"; }

void *ringkit_create(size_t capacity) {
  Ring *ring = calloc(1, sizeof *ring + (capacity + 1) * sizeof(uint16_t));
  ring->slots = capacity + 1;
  return ring;
}

bool ringkit_push(Ring *ring, uint16_t value) {
  const uint64_t head = ring->head;
  uint64_t tail = ring->tail;
  if (head - tail == ring->slots - 1) atomic_compare_exchange_strong(&ring->tail, &tail, tail + 1);
  ring->data[head % ring->slots] = value;
  ring->head = head + 1;
  return true;
}

bool ringkit_pop(Ring *ring, uint16_t *value) {
  for (uint64_t tail = ring->tail; tail != ring->head;) {
    *value = ring->data[tail % ring->slots];
    if (atomic_compare_exchange_strong(&ring->tail, &tail, tail + 1)) return true;
  }
  return false;
}
