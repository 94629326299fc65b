// The usual remedy for frame allocation: a thread-local free list for each
// size. Clang passes a constant size, so taking a frame is a load and a store.

#ifndef BENCHMARKS_FREELIST_H
#define BENCHMARKS_FREELIST_H

#include <cstddef>
#include <new>
#include <utility>

class FreeListAllocation {
public:
  static void *operator new(std::size_t Bytes) {
    if (Bytes > LargestPooled)
      return ::operator new(Bytes);
    Block *&Head = Heads[sizeClass(Bytes)];
    if (!Head) [[unlikely]]
      return grow(sizeClass(Bytes));
    return std::exchange(Head, Head->Next);
  }

  static void operator delete(void *Frame, std::size_t Bytes) noexcept {
    if (Bytes > LargestPooled) {
      ::operator delete(Frame);
      return;
    }
    Block *&Head = Heads[sizeClass(Bytes)];
    Head = new (Frame) Block{Head};
  }

private:
  struct Block {
    Block *Next;
  };

  struct ReleaseAtThreadExit {
    ~ReleaseAtThreadExit() {
      for (Block *&Head : Heads)
        while (Head)
          ::operator delete(std::exchange(Head, Head->Next));
    }
  };

  static constexpr std::size_t Granule = 8;
  static constexpr std::size_t LargestPooled = 16384;

  static constexpr std::size_t sizeClass(std::size_t Bytes) {
    return (Bytes + Granule - 1) / Granule;
  }

  [[gnu::noinline]] static void *grow(std::size_t SizeClass) {
    // Declared here, its initialisation guard stays off the fast path.
    thread_local const ReleaseAtThreadExit Release;
    return ::operator new(SizeClass * Granule);
  }

  static inline thread_local Block *Heads[(LargestPooled / Granule) + 1];
};

#endif // BENCHMARKS_FREELIST_H
