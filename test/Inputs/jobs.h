// An awaited type that takes its frames from the global operator new, and a
// replacement for that which counts. For the tests of the frame stack.

#ifndef MUST_ELIDE_TEST_JOBS_H
#define MUST_ELIDE_TEST_JOBS_H

#include "tasks.h"

#include <new>

struct GlobalFrame {};

struct MUST_ELIDE_AWAITED Job
    : TaskBase<TaskPromise<Job, NoPolicy, GlobalFrame>> {
  using TaskBase::TaskBase;
};

/// The coroutine that `co_await Park()` has suspended.
inline std::coroutine_handle<> Parked;

struct Park : std::suspend_always {
  static void await_suspend(std::coroutine_handle<> Waiting) {
    Parked = Waiting;
  }
};

/// Runs \p Root, and whatever parks on the way, to the end.
inline int finish(const Job &Root) {
  for (Parked = Root.Handle; Parked;) {
    const std::coroutine_handle<> Next = Parked;
    Parked = nullptr;
    Next.resume();
  }
  return Root.Handle.promise().result();
}

inline long BytesAllocated = 0, BytesReleased = 0;
/// When this many allocations have been made, the next one fails.
inline long FailAfter = -1;

// NOLINTBEGIN(misc-definitions-in-headers): weak, so that any unit may have it.
[[gnu::weak]] void *operator new(size_t Bytes) {
#if __cpp_exceptions
  if (Allocations == FailAfter) {
    FailAfter = -1;
    throw std::bad_alloc();
  }
#endif
  __atomic_fetch_add(&Allocations, 1, __ATOMIC_RELAXED);
  __atomic_fetch_add(&BytesAllocated, Bytes, __ATOMIC_RELAXED);
  return malloc(Bytes);
}
[[gnu::weak]] void operator delete(void *Block) noexcept {
  __atomic_fetch_add(&Releases, Block != nullptr, __ATOMIC_RELAXED);
  free(Block);
}
[[gnu::weak]] void operator delete(void *Block, size_t Bytes) noexcept {
  __atomic_fetch_add(&BytesReleased, Bytes, __ATOMIC_RELAXED);
  operator delete(Block);
}
// NOLINTEND(misc-definitions-in-headers)

/// Awaits the call a hundred times, of which only the first may allocate, and
/// expects \p Result each time. Nothing is left allocated.
#define EXPECT_SETTLES(Result, ...)                                            \
  do {                                                                         \
    auto Repeat = [&]() -> Job {                                               \
      long Warm = 0;                                                           \
      for (int Round = 0; Round != 100; ++Round) {                             \
        const int Value = __VA_ARGS__;                                         \
        EXPECT(Value == (Result));                                             \
        Warm = Round ? Warm : Allocations;                                     \
      }                                                                        \
      co_return static_cast<int>(Allocations - Warm);                          \
    };                                                                         \
    const long Held = Allocations - Releases;                                  \
    expectAllocations(0, finish(Repeat()), __FILE__, __LINE__);                \
    EXPECT(Allocations - Releases == Held);                                    \
  } while (false)

#endif // MUST_ELIDE_TEST_JOBS_H
