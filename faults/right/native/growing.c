// A queue behind a mutex, which doubles its storage when it is full.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <threads.h>

typedef struct {
  mtx_t mutex;
  size_t slots, oldest, count;
  uint8_t *data;
} Ring;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"element\": \"uint8\", \"whenFull\": \"grow\"}"; }

void *ringkit_create(size_t capacity) {
  Ring *ring = malloc(sizeof *ring);
  *ring = (Ring){.slots = capacity, .data = malloc(capacity)};
  mtx_init(&ring->mutex, mtx_plain);
  return ring;
}

static void grow(Ring *ring) {
  uint8_t *larger = malloc(2 * ring->slots);
  for (size_t at = 0; at < ring->count; at++) larger[at] = ring->data[(ring->oldest + at) % ring->slots];
  free(ring->data);
  ring->data = larger, ring->oldest = 0, ring->slots *= 2;
}

bool ringkit_push(Ring *ring, uint8_t value) {
  mtx_lock(&ring->mutex);
  if (ring->count == ring->slots) grow(ring);
  ring->data[(ring->oldest + ring->count++) % ring->slots] = value;
  mtx_unlock(&ring->mutex);
  return true;
}

bool ringkit_pop(Ring *ring, uint8_t *value) {
  mtx_lock(&ring->mutex);
  const bool has_one = ring->count > 0;
  if (has_one) *value = ring->data[ring->oldest], ring->oldest = (ring->oldest + 1) % ring->slots, ring->count--;
  mtx_unlock(&ring->mutex);
  return has_one;
}
