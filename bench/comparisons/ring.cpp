// Ceilings for the benchmark: the same driver, in C++.
// Usage: ring plain|pausing|boost CAPACITY CHUNK WARM_UP_MS SAMPLE_MS SAMPLES. Prints each sample's elements a second.
// With no arguments it prints the rings that it has.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>
#include <vector>

#if __has_include(<boost/lockfree/spsc_queue.hpp>)
#include <boost/lockfree/spsc_queue.hpp>
#define HAS_BOOST
struct BoostRing {
  explicit BoostRing(size_t capacity) : queue(capacity) {}
  size_t write(const float* source, size_t count) { return queue.push(source, count); }
  size_t read(float* target, size_t count) { return queue.pop(target, count); }
  boost::lockfree::spsc_queue<float> queue;
};
#endif

// Indices over two laps, as in `slices`. Each side keeps what it last saw of the other's, on a cache line of its own.
// With `pauses`, a side that first finds too little stands back, so that the two do not pass one line to and fro.
template <bool pauses>
class Ring {
 public:
  explicit Ring(size_t capacity)
      : capacity_(capacity), storage_(new (std::align_val_t(128)) float[capacity]()) {}

  size_t write(const float* source, size_t count) {
    const size_t slot = wrap(producer_.index, capacity_);
    count = claim(producer_, count, [this] {
      return capacity_ - distance(readIndex_.load(std::memory_order_acquire), producer_.index);
    });
    if (count == 0) return 0;
    const size_t first = std::min(count, capacity_ - slot);
    std::memcpy(storage_ + slot, source, first * sizeof(float));
    if (count > first) std::memcpy(storage_, source + first, (count - first) * sizeof(float));
    writeIndex_.store(producer_.index = wrap(producer_.index + count, 2 * capacity_), std::memory_order_release);
    return count;
  }

  size_t read(float* target, size_t count) {
    const size_t slot = wrap(consumer_.index, capacity_);
    count = claim(consumer_, count, [this] {
      return distance(consumer_.index, writeIndex_.load(std::memory_order_acquire));
    });
    if (count == 0) return 0;
    const size_t first = std::min(count, capacity_ - slot);
    std::memcpy(target, storage_ + slot, first * sizeof(float));
    if (count > first) std::memcpy(target + first, storage_, (count - first) * sizeof(float));
    readIndex_.store(consumer_.index = wrap(consumer_.index + count, 2 * capacity_), std::memory_order_release);
    return count;
  }

 private:
  struct alignas(128) Side {
    size_t index = 0, available = 0;
  };

  template <class Look>
  size_t claim(Side& side, size_t wanted, Look look) {
    if (side.available < wanted) {
      side.available = look();
      if (pauses && side.available < std::min(8 * wanted, capacity_ / 4)) {
        for (volatile int turns = 1000; turns > 0; turns = turns - 1) {
        }
        side.available = look();
      }
    }
    const size_t count = std::min(wanted, side.available);
    side.available -= count;
    return count;
  }

  static size_t wrap(size_t index, size_t size) { return index < size ? index : index - size; }
  size_t distance(size_t from, size_t to) const { return to - from + (to < from ? 2 * capacity_ : 0); }

  const size_t capacity_;
  float* const storage_;
  Side producer_, consumer_;
  alignas(128) std::atomic<size_t> writeIndex_{0};
  alignas(128) std::atomic<size_t> readIndex_{0};
};

template <class Queue>
void measure(char** argv) {
  const size_t chunk = std::atol(argv[3]), period = chunk * (chunk < 128 ? 61 : 7);
  std::vector<float> pattern(period + chunk), target(chunk);
  for (size_t at = 0; at < pattern.size(); at++) pattern[at] = 1 + at % period;

  // Static and aligned, so that neither shares a cache line with what the consumer writes on its stack.
  alignas(128) static Queue ring(std::atol(argv[2]));
  alignas(128) static std::atomic<bool> stop{false};
  std::thread producer([&pattern, chunk, period] {
    const std::vector<float> source = pattern;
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
    double seconds = 0;
    size_t elements = 0;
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
  rateOver(std::atof(argv[4]), true);
  for (int sample = 0; sample < std::atoi(argv[6]); sample++) std::printf("%.0f\n", rateOver(std::atof(argv[5]), false));
  stop = true;
  producer.join();
}

int main(int argc, char** argv) {
  const std::pair<std::string, void (*)(char**)> rings[] = {
      {"plain", measure<Ring<false>>},
      {"pausing", measure<Ring<true>>},
#ifdef HAS_BOOST
      {"boost", measure<BoostRing>},
#endif
  };
  for (const auto& [name, run] : rings) {
    if (argc == 1) std::puts(name.c_str());
    if (argc == 7 && name == argv[1]) run(argv);
  }
}
