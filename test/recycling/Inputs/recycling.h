// Coroutines that no slot or stock elision can serve, and checks on the cache.

#ifndef MUST_ELIDE_TEST_RECYCLING_H
#define MUST_ELIDE_TEST_RECYCLING_H

#include "jobs.h"

#include <pthread.h>

/// A lazy task that is no awaited type. \p Frame is a base of its promise.
template <typename Frame = GlobalFrame, typename Policy = NoPolicy>
struct Plain : TaskBase<TaskPromise<Plain<Frame, Policy>, Policy, Frame>> {
  using TaskBase<TaskPromise<Plain, Policy, Frame>>::TaskBase;
};

/// Gives \p Value, having kept \p Bytes copies of it across a suspension.
template <int Bytes, typename Result = Plain<>>
[[gnu::noinline]] static Result sized(int Value) {
  char Buffer[Bytes];
  __builtin_memset(Buffer, Value, Bytes);
  asm volatile("" : : "r"(Buffer) : "memory");
  co_await std::suspend_always();
  asm volatile("" : : "r"(Buffer) : "memory");
  co_return Buffer[0] == Buffer[Bytes - 1] ? Buffer[0] : -1;
}

/// Resumes \p Task until it ends.
template <typename T> int complete(const T &Task) {
  while (!Task.Handle.done())
    Task.Handle.resume();
  return Task.Handle.promise().result();
}

/// Has \p Count frames alive at once.
template <int Count, int Bytes> static void burst() {
  Plain<> Tasks[Count];
  for (int I = 0; I != Count; ++I)
    (Tasks[I] = sized<Bytes>(I % 100)).Handle.resume();
  for (int I = 0; I != Count; ++I)
    EXPECT(complete(Tasks[I]) == I % 100);
}

inline long blocksHeld() { return Allocations - Releases; }
inline long bytesHeld() { return BytesAllocated - BytesReleased; }

/// Runs \p Body on a new thread, and so with an empty cache, to its end.
template <typename T> void onThread(T Body) {
  auto Start = [](void *Argument) -> void * {
    (*static_cast<T *>(Argument))();
    return nullptr;
  };
  pthread_t Thread;
  EXPECT(pthread_create(&Thread, nullptr, Start, static_cast<void *>(&Body)) ==
         0);
  EXPECT(pthread_join(Thread, nullptr) == 0);
}

/// The statements allocate nothing when they run for the second time.
#define EXPECT_WARM(...)                                                       \
  do {                                                                         \
    auto Run = [&] { __VA_ARGS__; };                                           \
    Run();                                                                     \
    EXPECT_ALLOCATIONS(0, Run());                                              \
  } while (false)

#endif // MUST_ELIDE_TEST_RECYCLING_H
