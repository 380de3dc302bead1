// A mutex and one condition variable, on which producers and consumers both wait.
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  pthread_mutex_t mutex;
  pthread_cond_t changed;
  size_t capacity, oldest, count;
  uint32_t data[];
} Ring;

const char *ringkit_traits(void) {
  return "{\"threads\": \"mpmc\", \"element\": \"uint32\", \"whenFull\": \"block\", \"whenShort\": \"block\"}";
}

void *ringkit_create(size_t capacity) {
  Ring *ring = malloc(sizeof *ring + capacity * sizeof(uint32_t));
  *ring = (Ring){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, capacity};
  return ring;
}

bool ringkit_push(Ring *ring, uint32_t value) {
  pthread_mutex_lock(&ring->mutex);
  while (ring->count == ring->capacity) pthread_cond_wait(&ring->changed, &ring->mutex);
  ring->data[(ring->oldest + ring->count++) % ring->capacity] = value;
  pthread_cond_broadcast(&ring->changed);
  pthread_mutex_unlock(&ring->mutex);
  return true;
}

bool ringkit_pop(Ring *ring, uint32_t *value) {
  pthread_mutex_lock(&ring->mutex);
  while (ring->count == 0) pthread_cond_wait(&ring->changed, &ring->mutex);
  *value = ring->data[ring->oldest];
  ring->oldest = (ring->oldest + 1) % ring->capacity;
  ring->count--;
  pthread_cond_broadcast(&ring->changed);
  pthread_mutex_unlock(&ring->mutex);
  return true;
}
