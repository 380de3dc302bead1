// Each side has an index of its own, and they share one count.
#include <atomic>
#include <cstdint>
#include <vector>

template <typename T>
struct Ring {
  std::vector<T> data;
  size_t head = 0, tail = 0;
  std::atomic<size_t> count{0};

  bool push(T value) {
    if (count == data.size()) return false;
    data[head] = value;
    if (++head == data.size()) head = 0;
    count += 1;
    return true;
  }

  bool pop(T &value) {
    if (count == 0) return false;
    value = data[tail];
    if (++tail == data.size()) tail = 0;
    count -= 1;
    return true;
  }
};

extern "C" {
const char *ringkit_traits() { return R"({"threads": "spsc", "element": "bigint64"})"; }
void *ringkit_create(size_t capacity) { return new Ring<int64_t>{std::vector<int64_t>(capacity)}; }
bool ringkit_push(Ring<int64_t> *ring, int64_t value) { return ring->push(value); }
bool ringkit_pop(Ring<int64_t> *ring, int64_t *value) { return ring->pop(*value); }
}
