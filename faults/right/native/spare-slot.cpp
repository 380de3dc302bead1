// Copies in bulk, and keeps one slot empty to tell full from empty.
#include <algorithm>
#include <atomic>
#include <vector>

class Ring {
 public:
  explicit Ring(size_t capacity) : slots(capacity + 1), data(slots) {}

  size_t write(const float *source, size_t count) {
    const size_t head = head_.load(std::memory_order_relaxed);
    const size_t tail = tail_.load(std::memory_order_acquire);
    const size_t room = (tail + slots - head - 1) % slots;
    count = std::min(count, room);
    const size_t first = std::min(count, slots - head);
    std::copy_n(source, first, data.data() + head);
    std::copy_n(source + first, count - first, data.data());
    head_.store((head + count) % slots, std::memory_order_release);
    return count;
  }

  size_t read(float *target, size_t count) {
    const size_t tail = tail_.load(std::memory_order_relaxed);
    const size_t head = head_.load(std::memory_order_acquire);
    count = std::min(count, (head + slots - tail) % slots);
    const size_t before_end = std::min(count, slots - tail);
    std::copy_n(data.data() + tail, before_end, target);
    std::copy_n(data.data(), count - before_end, target + before_end);
    tail_.store((tail + count) % slots, std::memory_order_release);
    return count;
  }

 private:
  const size_t slots;
  std::vector<float> data;
  alignas(64) std::atomic<size_t> head_{0};
  alignas(64) std::atomic<size_t> tail_{0};
};

extern "C" {
const char *ringkit_traits() { return R"({"threads": "spsc", "realtime": true})"; }
void *ringkit_create(size_t capacity) { return new Ring(capacity); }
void ringkit_destroy(Ring *ring) { delete ring; }
size_t ringkit_write(Ring *ring, const float *source, size_t count) { return ring->write(source, count); }
size_t ringkit_read(Ring *ring, float *target, size_t count) { return ring->read(target, count); }
}
