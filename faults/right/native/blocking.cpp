// A mutex and one condition variable, on which producers and consumers both wait.
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <mutex>

struct Ring {
  const size_t capacity;
  std::deque<uint32_t> items;
  std::mutex mutex;
  std::condition_variable changed;
};

extern "C" const char *ringkit_traits() { return R"({"threads": "mpmc", "element": "uint32", "whenFull": "block", "whenShort": "block"})"; }
extern "C" void *ringkit_create(size_t capacity) { return new Ring{capacity}; }
extern "C" void ringkit_destroy(Ring *ring) { delete ring; }

extern "C" bool ringkit_push(Ring *ring, uint32_t value) {
  std::unique_lock lock(ring->mutex);
  while (ring->items.size() == ring->capacity) ring->changed.wait(lock);
  ring->items.push_back(value);
  ring->changed.notify_all();
  return true;
}

extern "C" bool ringkit_pop(Ring *ring, uint32_t *value) {
  std::unique_lock lock(ring->mutex);
  while (ring->items.empty()) ring->changed.wait(lock);
  *value = ring->items.front();
  ring->items.pop_front();
  ring->changed.notify_all();
  return true;
}
