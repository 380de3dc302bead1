// A ceiling for the benchmark: the same design and the same driver, in C++.
// Usage: ring CAPACITY CHUNK WARM_UP_MS SAMPLE_MS SAMPLES. Prints the elements a second of each sample.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <thread>
#include <vector>

// One spare slot. Each side keeps what it last saw of the other's index, on a cache line of its own.
class Ring {
 public:
  explicit Ring(size_t capacity) : slots_(capacity + 1), storage_(slots_) {}

  size_t write(const float* source, size_t count) {
    if (distance(producer_.own, producer_.seen) - 1 < count) producer_.seen = readIndex_.load(std::memory_order_acquire);
    count = std::min(count, distance(producer_.own, producer_.seen) - 1);
    if (count == 0) return 0;
    const size_t first = std::min(count, slots_ - producer_.own);
    std::memcpy(&storage_[producer_.own], source, first * sizeof(float));
    std::memcpy(&storage_[0], source + first, (count - first) * sizeof(float));
    producer_.own = advance(producer_.own, count);
    writeIndex_.store(producer_.own, std::memory_order_release);
    return count;
  }

  size_t read(float* target, size_t count) {
    if (queued() < count) consumer_.seen = writeIndex_.load(std::memory_order_acquire);
    count = std::min(count, queued());
    if (count == 0) return 0;
    const size_t first = std::min(count, slots_ - consumer_.own);
    std::memcpy(target, &storage_[consumer_.own], first * sizeof(float));
    std::memcpy(target + first, &storage_[0], (count - first) * sizeof(float));
    consumer_.own = advance(consumer_.own, count);
    readIndex_.store(consumer_.own, std::memory_order_release);
    return count;
  }

 private:
  struct alignas(128) Side {
    size_t own = 0, seen = 0;
  };

  // From 1 to slots_: equal indices are a whole lap apart.
  size_t distance(size_t from, size_t to) const { return to > from ? to - from : to + slots_ - from; }
  size_t queued() const { return slots_ - distance(consumer_.seen, consumer_.own); }
  size_t advance(size_t index, size_t count) const { return index + count - (index + count >= slots_ ? slots_ : 0); }

  const size_t slots_;
  std::vector<float> storage_;
  Side producer_, consumer_;
  alignas(128) std::atomic<size_t> writeIndex_{0};
  alignas(128) std::atomic<size_t> readIndex_{0};
};

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  const size_t chunk = std::atol(argv[2]), period = chunk * (chunk < 128 ? 61 : 7);
  std::vector<float> pattern(period + chunk), target(chunk);
  for (size_t at = 0; at < pattern.size(); at++) pattern[at] = 1 + at % period;

  Ring ring(std::atol(argv[1]));
  alignas(128) static std::atomic<bool> stop{false};
  std::thread producer([&ring, source = pattern, chunk, period] {
    for (size_t start = 0, done = 0; !stop.load(std::memory_order_relaxed);) {
      done += ring.write(&source[start + done], chunk - done);
      if (done < chunk) continue;
      done = 0;
      start = start + chunk == period ? 0 : start + chunk;
    }
  });

  size_t position = 0;
  const auto rateOver = [&](double milliseconds, bool comparesAll) {
    const auto start = std::chrono::steady_clock::now();
    double seconds = 0, elements = 0;
    while (elements == 0 || seconds * 1000 < milliseconds) {
      for (int attempt = 0; attempt < 256; attempt++) {
        const size_t count = ring.read(target.data(), chunk);
        if (count == 0) continue;
        for (size_t at = 0; at < count; at += comparesAll ? 1 : std::max<size_t>(1, count - 1)) {
          if (target[at] != pattern[position + at]) std::_Exit(1);
        }
        position += count - (position + count >= period ? period : 0);
        elements += count;
      }
      seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    return elements / seconds;
  };
  rateOver(std::atof(argv[3]), true);
  for (int sample = 0; sample < std::atoi(argv[5]); sample++) std::printf("%.0f\n", rateOver(std::atof(argv[4]), false));
  stop = true;
  producer.join();
}
