// Copies in bulk, and keeps one slot empty to tell full from empty.
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  _Atomic size_t head, tail;
  size_t slots;
  float *data;
} Ring;

static size_t least(size_t one, size_t other) { return one < other ? one : other; }

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"realtime\": true}"; }

void *ringkit_create(size_t capacity) {
  Ring *ring = calloc(1, sizeof *ring);
  ring->slots = capacity + 1;
  ring->data = malloc(ring->slots * sizeof(float));
  return ring;
}

void ringkit_destroy(Ring *ring) {
  free(ring->data);
  free(ring);
}

size_t ringkit_write(Ring *ring, const float *source, size_t count) {
  const size_t head = atomic_load_explicit(&ring->head, memory_order_relaxed);
  const size_t tail = atomic_load_explicit(&ring->tail, memory_order_acquire);
  const size_t room = (tail + ring->slots - head - 1) % ring->slots;
  count = least(count, room);
  const size_t first = least(count, ring->slots - head);
  memcpy(ring->data + head, source, first * sizeof(float));
  memcpy(ring->data, source + first, (count - first) * sizeof(float));
  atomic_store_explicit(&ring->head, (head + count) % ring->slots, memory_order_release);
  return count;
}

size_t ringkit_read(Ring *ring, float *target, size_t count) {
  const size_t tail = atomic_load_explicit(&ring->tail, memory_order_relaxed);
  const size_t head = atomic_load_explicit(&ring->head, memory_order_acquire);
  count = least(count, (head + ring->slots - tail) % ring->slots);
  const size_t before_end = least(count, ring->slots - tail);
  memcpy(target, ring->data + tail, before_end * sizeof(float));
  memcpy(target + before_end, ring->data, (count - before_end) * sizeof(float));
  atomic_store_explicit(&ring->tail, (tail + count) % ring->slots, memory_order_release);
  return count;
}

size_t ringkit_queued(Ring *ring) { return (ring->head + ring->slots - ring->tail) % ring->slots; }
size_t ringkit_room(Ring *ring) { return ring->slots - 1 - ringkit_queued(ring); }
