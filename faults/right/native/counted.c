// Each side has an index of its own, and they share one count. It lives in static memory, as on a microcontroller.
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static int16_t data[64];
static size_t slots, head, tail;
static atomic_size_t count;

const char *ringkit_traits(void) { return "{\"threads\": \"spsc\", \"element\": \"int16\", \"capacities\": [1, 2, 3, 7, 64]}"; }

void *ringkit_create(size_t capacity) {
  slots = capacity;
  return data;
}

bool ringkit_push(void *ring, int16_t value) {
  if (count == slots) return false;
  data[head] = value;
  head = (head + 1) % slots;
  count += 1;
  return true;
}

bool ringkit_pop(void *ring, int16_t *value) {
  if (count == 0) return false;
  *value = data[tail];
  tail = (tail + 1) % slots;
  count -= 1;
  return true;
}
