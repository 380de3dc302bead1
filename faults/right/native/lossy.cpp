// A full ring drops its oldest. The consumer copies a slot and then claims it, and throws the copy away if it was lapped.
#include <atomic>
#include <cstdint>
#include <vector>

struct Ring {
  std::vector<std::atomic<uint16_t>> data;
  std::atomic<uint64_t> head, tail;
};

extern "C" const char *ringkit_traits() { return R"({"threads": "spsc", "element": "uint16", "whenFull": "overwrite"})"; }
extern "C" void *ringkit_create(size_t capacity) { return new Ring{std::vector<std::atomic<uint16_t>>(capacity + 1)}; }

extern "C" bool ringkit_push(Ring *ring, uint16_t value) {
  uint64_t head = ring->head, tail = ring->tail;
  if (head - tail == ring->data.size() - 1) ring->tail.compare_exchange_strong(tail, tail + 1);
  ring->data[head % ring->data.size()] = value;
  ring->head = head + 1;
  return true;
}

extern "C" bool ringkit_pop(Ring *ring, uint16_t *value) {
  for (uint64_t tail = ring->tail; tail != ring->head;) {
    *value = ring->data[tail % ring->data.size()];
    if (ring->tail.compare_exchange_weak(tail, tail + 1)) return true;
  }
  return false;
}
