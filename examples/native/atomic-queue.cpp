// atomic_queue's AtomicQueue2, from Debian's libatomic-queue-dev. Its size is a template argument, so each is a type.
#include <atomic_queue/atomic_queue.h>

#include <variant>

template <unsigned Size>
using Sized = atomic_queue::AtomicQueue2<int32_t, Size>;
using Queue = std::variant<Sized<2>, Sized<4>, Sized<64>>;

extern "C" {
const char *ringkit_traits() { return R"({"threads": "mpmc", "element": "int32", "capacities": [2, 4, 64]})"; }
void *ringkit_create(size_t capacity) {
  if (capacity == 2) return new Queue(std::in_place_index<0>);
  return capacity == 4 ? new Queue(std::in_place_index<1>) : new Queue(std::in_place_index<2>);
}
void ringkit_destroy(Queue *queue) { delete queue; }
bool ringkit_push(Queue *queue, int32_t value) { return std::visit([&](auto &sized) { return sized.try_push(value); }, *queue); }
bool ringkit_pop(Queue *queue, int32_t *value) { return std::visit([&](auto &sized) { return sized.try_pop(*value); }, *queue); }
}
