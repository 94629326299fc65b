// The global operator new of a program of several units. It counts, it can be
// made to fail, and it leaves no usable bytes in new or released memory.

#ifndef DIFFERENTIAL_HEAP_H
#define DIFFERENTIAL_HEAP_H

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <malloc.h>
#include <new>

/// A count that orders nothing, so that it hides no race from a sanitizer.
class Tally {
  std::atomic<long> Count = 0;

public:
  /// Returns the count as it was.
  long add(long Step) {
    return Count.fetch_add(Step, std::memory_order_relaxed);
  }
  long take() { return Count.exchange(0, std::memory_order_relaxed); }
  void set(long Value) { Count.store(Value, std::memory_order_relaxed); }
  long get() const { return Count.load(std::memory_order_relaxed); }
};

struct Heap {
  static inline Tally Outstanding;
  /// How many allocations succeed before one fails. Negative if none will.
  static inline Tally Grants;
  /// Whether all those after that one fail too.
  static inline bool StaysExhausted;
  static inline Tally Refusals;

  /// Whether this thread has allocated since it last asked.
  static bool justAllocated();
};

#if !UNIT
static thread_local bool Allocated;

// NOLINTBEGIN(misc-definitions-in-headers): a replacement cannot be inline.
[[gnu::noinline]] bool Heap::justAllocated() {
  bool Answer = Allocated;
  Allocated = false;
  return Answer;
}

/// Stock Clang does not align a frame, so each block suits any local.
[[gnu::noinline]] void *operator new(std::size_t Bytes) {
  if (Heap::Grants.add(-1) == 0 ||
      (Heap::StaysExhausted && Heap::Refusals.get())) {
    Heap::Refusals.add(1);
    throw std::bad_alloc();
  }
  void *Memory = nullptr;
  if (posix_memalign(&Memory, 64, Bytes) != 0)
    std::abort();
  Allocated = true;
  Heap::Outstanding.add(1);
  return std::memset(Memory, 0xa5, Bytes);
}

[[gnu::noinline]] void operator delete(void *Memory) noexcept {
  Heap::Outstanding.add(-1);
  explicit_bzero(Memory, malloc_usable_size(Memory));
  std::free(Memory);
}

[[gnu::noinline]] void operator delete(void *Memory, std::size_t) noexcept {
  operator delete(Memory);
}
// NOLINTEND(misc-definitions-in-headers)
#endif

#endif // DIFFERENTIAL_HEAP_H
