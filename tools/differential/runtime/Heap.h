// The allocators of a generated program, the global operator new among them.
// They count, they can be made to fail, and they leave no usable bytes in new
// or released memory. Each refuses a block that it did not give, or that comes
// back with another size.

#ifndef DIFFERENTIAL_HEAP_H
#define DIFFERENTIAL_HEAP_H

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <pthread.h>

[[noreturn]] inline void fail(const char *What) {
  std::fprintf(stderr, "error: %s\n", What);
  std::abort();
}

/// A count that orders nothing, so that it hides no race from a sanitizer.
class Tally {
  std::atomic<long> Count;

public:
  constexpr Tally(long Initial = 0) : Count(Initial) {}

  /// Returns the count as it was.
  long add(long Step) {
    return Count.fetch_add(Step, std::memory_order_relaxed);
  }
  long take() { return Count.exchange(0, std::memory_order_relaxed); }
  void set(long Value) { Count.store(Value, std::memory_order_relaxed); }
  long get() const { return Count.load(std::memory_order_relaxed); }
};

enum class Owner : unsigned { Global = 0x5eed0001, Promise, PoolA, PoolB };

struct Heap {
  static inline Tally Outstanding, BytesTaken;
  /// How many allocations succeed before one fails. Negative if none will.
  static inline Tally Grants = -1;
  /// Whether all those after that one fail too.
  static inline bool StaysExhausted;
  static inline Tally Refusals;

  /// Whether this thread has allocated since it last asked.
  static bool justAllocated();

  /// Returns null where it is made to fail.
  static void *tryTake(Owner From, std::size_t Bytes);
  static void *take(Owner From, std::size_t Bytes);
  static void give(Owner To, void *Block, std::size_t Bytes);
};

inline Tally ThreadsStarted;

/// Runs \p Work on a new thread, and waits until that has ended. The thread
/// starts with no recycled block, and must leave none.
template <class Function> void onNewThread(Function Work) {
  auto Run = [](void *Given) -> void * {
    (*static_cast<Function *>(Given))();
    return nullptr;
  };
  ThreadsStarted.add(1);
  pthread_t Thread;
  if (pthread_create(&Thread, nullptr, Run, &Work) != 0)
    fail("cannot start a thread");
  pthread_join(Thread, nullptr);
}

#if !UNIT
static thread_local bool Allocated;

/// Stands before each block. Stock Clang does not align a frame, so the block
/// suits any local.
struct alignas(128) BlockLabel {
  Owner From;
  std::size_t Bytes;

  static BlockLabel *of(void *Block) {
    return static_cast<BlockLabel *>(Block) - 1;
  }
};

// NOLINTBEGIN(misc-definitions-in-headers): a replacement cannot be inline.
[[gnu::noinline]] bool Heap::justAllocated() {
  bool Answer = Allocated;
  Allocated = false;
  return Answer;
}

[[gnu::noinline]] void *Heap::tryTake(Owner From, std::size_t Bytes) {
  if (Grants.add(-1) == 0 || (StaysExhausted && Refusals.get())) {
    Refusals.add(1);
    return nullptr;
  }
  void *Memory = nullptr;
  if (posix_memalign(&Memory, alignof(BlockLabel), sizeof(BlockLabel) + Bytes))
    std::abort();
  Allocated = true;
  Outstanding.add(1);
  BytesTaken.add(static_cast<long>(Bytes));
  return std::memset(new (Memory) BlockLabel{From, Bytes} + 1, 0xa5, Bytes);
}

[[gnu::noinline]] void *Heap::take(Owner From, std::size_t Bytes) {
  if (void *Block = tryTake(From, Bytes))
    return Block;
  throw std::bad_alloc();
}

[[gnu::noinline]] void Heap::give(Owner To, void *Block, std::size_t Bytes) {
  BlockLabel *Label = BlockLabel::of(Block);
  if (Label->From != To)
    fail("a block went to an allocator that did not give it");
  if (Label->Bytes != Bytes)
    fail("a block came back with another size");
  Outstanding.add(-1);
  explicit_bzero(Label, sizeof(BlockLabel) + Bytes);
  std::free(Label);
}

[[gnu::noinline]] void *operator new(std::size_t Bytes) {
  return Heap::take(Owner::Global, Bytes);
}

[[gnu::noinline]] void operator delete(void *Block) noexcept {
  if (Block)
    Heap::give(Owner::Global, Block, BlockLabel::of(Block)->Bytes);
}

[[gnu::noinline]] void operator delete(void *Block,
                                       std::size_t Bytes) noexcept {
  if (Block)
    Heap::give(Owner::Global, Block, Bytes);
}

// What the words `pool-a` and `pool-b` name.
#pragma GCC visibility push(default)
extern "C" {
void *takeFromA(std::size_t Bytes) {
  return Heap::tryTake(Owner::PoolA, Bytes);
}
void giveToA(void *Block, std::size_t Bytes) {
  Heap::give(Owner::PoolA, Block, Bytes);
}
void *takeFromB(std::size_t Bytes) {
  return Heap::tryTake(Owner::PoolB, Bytes);
}
void giveToB(void *Block, std::size_t Bytes) {
  Heap::give(Owner::PoolB, Block, Bytes);
}
}
#pragma GCC visibility pop
// NOLINTEND(misc-definitions-in-headers)
#endif

#endif // DIFFERENTIAL_HEAP_H
