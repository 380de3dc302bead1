// A consumer that finds nothing says that it sleeps, and looks once more. Only then does the producer make a system call.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <vector>

using std::memory_order_acquire, std::memory_order_relaxed, std::memory_order_release, std::memory_order_seq_cst;

struct Ring {
  std::vector<float> data;
  std::atomic<uint64_t> head, tail;
  std::atomic<int> sleeps;

  void futex(int operation) { syscall(SYS_futex, &sleeps, operation, 1, nullptr); }
};

extern "C" const char *ringkit_traits() { return R"({"threads": "spsc", "whenShort": "block"})"; }
extern "C" void *ringkit_create(size_t capacity) { return new Ring{std::vector<float>(capacity)}; }

extern "C" bool ringkit_push(Ring *ring, float value) {
  const uint64_t head = ring->head.load(memory_order_relaxed);
  if (head - ring->tail.load(memory_order_acquire) == ring->data.size()) return false;
  ring->data[head % ring->data.size()] = value;
  ring->head.store(head + 1, memory_order_release);
  std::atomic_thread_fence(memory_order_seq_cst);
  if (ring->sleeps.load(memory_order_acquire) && ring->sleeps.exchange(0)) ring->futex(FUTEX_WAKE_PRIVATE);
  return true;
}

extern "C" bool ringkit_pop(Ring *ring, float *value) {
  const uint64_t tail = ring->tail.load(memory_order_relaxed);
  while (ring->head.load(memory_order_acquire) == tail) {
    ring->sleeps.store(1, memory_order_release);
    std::atomic_thread_fence(memory_order_seq_cst);
    if (ring->head.load(memory_order_acquire) == tail) ring->futex(FUTEX_WAIT_PRIVATE);
  }
  *value = ring->data[tail % ring->data.size()];
  ring->tail.store(tail + 1, memory_order_release);
  return true;
}
