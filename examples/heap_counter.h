// Counts calls of the global operator new, for the examples to print. It
// replaces that operator, so include it in one source file of a program.

#ifndef MUST_ELIDE_EXAMPLES_HEAP_COUNTER_H
#define MUST_ELIDE_EXAMPLES_HEAP_COUNTER_H

#include <atomic>
#include <cstdlib>
#include <new>

/// Counts the allocations, on any thread, since it was constructed.
class HeapCounter {
public:
  long allocations() const { return Total - Start; }

  static inline std::atomic<long> Total = 0;

private:
  long Start = Total;
};

// NOLINTBEGIN(misc-definitions-in-headers): a replacement cannot be inline.
void *operator new(std::size_t Bytes) {
  ++HeapCounter::Total;
  if (void *Memory = std::malloc(Bytes ? Bytes : 1))
    return Memory;
  throw std::bad_alloc();
}
void operator delete(void *Memory) noexcept { std::free(Memory); }
void operator delete(void *Memory, std::size_t) noexcept { std::free(Memory); }
// NOLINTEND(misc-definitions-in-headers)

#endif // MUST_ELIDE_EXAMPLES_HEAP_COUNTER_H
