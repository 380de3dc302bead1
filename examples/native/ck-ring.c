// Concurrency Kit's ck_ring, from Debian's libck-dev. Its loads and stores are inline assembly.
#include <ck_ring.h>
#include <stdlib.h>

typedef struct {
  ck_ring_t ring;
  ck_ring_buffer_t slots[];
} Queue;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"element\": \"biguint64\", \"capacities\": [2, 4, 16, 1024]}"; }
size_t ringkit_holds(size_t capacity) { return capacity - 1; }

void *ringkit_create(size_t capacity) {
  Queue *queue = calloc(1, sizeof *queue + capacity * sizeof *queue->slots);
  ck_ring_init(&queue->ring, capacity);
  return queue;
}

void ringkit_destroy(Queue *queue) { free(queue); }
bool ringkit_push(Queue *queue, uint64_t value) { return ck_ring_enqueue_spsc(&queue->ring, queue->slots, (void *)value); }
bool ringkit_pop(Queue *queue, uint64_t *value) { return ck_ring_dequeue_spsc(&queue->ring, queue->slots, value); }
size_t ringkit_queued(Queue *queue) { return ck_ring_size(&queue->ring); }
