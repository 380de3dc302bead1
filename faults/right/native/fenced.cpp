// Counters that run freely over a power of two of slots. Every access is relaxed, and fences do the ordering.
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <memory>

using std::memory_order_acquire, std::memory_order_relaxed, std::memory_order_release;
typedef uint32_t Counter;

struct Ring {
  std::atomic<Counter> head, tail;
  size_t slots;
  std::unique_ptr<int32_t[]> data;
};

extern "C" const char *ringkit_traits() { return R"({"threads": "spsc", "element": "int32", "capacities": [1, 2, 4, 16, 128]})"; }
extern "C" void *ringkit_create(size_t capacity) { return new Ring{0, 0, capacity, std::make_unique<int32_t[]>(capacity)}; }
extern "C" void ringkit_destroy(Ring *ring) { delete ring; }

extern "C" bool ringkit_push(Ring *ring, int32_t value) {
  const Counter head = ring->head.load(memory_order_relaxed);
  if ((Counter)(head - ring->tail.load(memory_order_relaxed)) == ring->slots) return false;
  std::atomic_thread_fence(memory_order_acquire);
  ring->data[head % ring->slots] = value;
  std::atomic_thread_fence(memory_order_release);
  ring->head.store(head + 1, memory_order_relaxed);
  return true;
}

extern "C" bool ringkit_pop(Ring *ring, int32_t *value) {
  const Counter tail = ring->tail.load(memory_order_relaxed);
  if (tail == ring->head.load(memory_order_relaxed)) return false;
  std::atomic_thread_fence(memory_order_acquire);
  *value = ring->data[tail % ring->slots];
  std::atomic_thread_fence(memory_order_release);
  ring->tail.store(tail + 1, memory_order_relaxed);
  return true;
}
