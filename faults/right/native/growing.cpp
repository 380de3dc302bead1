// A queue behind a mutex, which doubles its storage when it is full.
#include <algorithm>
#include <cstdint>
#include <mutex>
#include <vector>

struct Ring {
  std::vector<uint8_t> data;
  size_t oldest = 0, count = 0;
  std::mutex mutex;

  void grow() {
    std::rotate(data.begin(), data.begin() + oldest, data.end());
    data.resize(2 * count);
    oldest = 0;
  }
};

extern "C" const char *ringkit_traits() { return R"({"threads": "spsc", "element": "uint8", "whenFull": "grow"})"; }
extern "C" void *ringkit_create(size_t capacity) { return new Ring{std::vector<uint8_t>(capacity)}; }

extern "C" bool ringkit_push(Ring *ring, uint8_t value) {
  const std::lock_guard held(ring->mutex);
  if (ring->count == ring->data.size()) ring->grow();
  ring->data[(ring->oldest + ring->count++) % ring->data.size()] = value;
  return true;
}

extern "C" bool ringkit_pop(Ring *ring, uint8_t *value) {
  const std::scoped_lock held(ring->mutex);
  if (ring->count == 0) return false;
  *value = ring->data[ring->oldest];
  ring->oldest = (ring->oldest + 1) % ring->data.size();
  ring->count--;
  return true;
}
