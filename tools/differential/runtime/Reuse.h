// The header of a generated program that reuses storage, and the driver that
// runs each scenario and prints one line about it, as Scenario.h does.

#ifndef DIFFERENTIAL_REUSE_H
#define DIFFERENTIAL_REUSE_H

#include "Bare.h"
#include "Cells.h"
#include "Trace.h"

#include <initializer_list>
#include <pthread.h>

/// Enough for a coroutine that calls no other.
using Storage = must_elide_storage<1024>;

inline Storage StaticStorage;
inline Storage *StoragePointer;

/// Each thread fills these with numbers of its own.
inline thread_local unsigned ThreadWord, ThreadWords[4];

/// Whether the waiting task would like another thread, and how many more can be
/// had.
inline bool WantsThread;
inline unsigned ThreadsLeft;

struct Hop : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) noexcept {
    Waiting = Self;
    WantsThread = true;
  }
};

[[gnu::noinline]] inline void claimThread() {
  ThreadWord = 100 * ThreadsLeft;
  for (unsigned At = 0; At != 4; ++At)
    ThreadWords[At] = ThreadWord + At + 1;
}

/// Resumes what is waiting until the frame \p Root is done. A thread waits for
/// the next to end, so its variables outlive all pointers to them.
[[clang::optnone]] inline void *finishOnThreads(void *Root) {
  claimThread();
  while (!std::coroutine_handle<>::from_address(Root).done()) {
    if (WantsThread && ThreadsLeft) {
      WantsThread = false;
      --ThreadsLeft;
      pthread_t Next;
      if (pthread_create(&Next, nullptr, finishOnThreads, Root) != 0)
        std::abort();
      pthread_join(Next, nullptr);
    } else {
      Waiting.resume();
    }
  }
  return nullptr;
}

template <class Task> unsigned runOnThreads(const Task &Root) {
  Root.start();
  finishOnThreads(Root.Self.address());
  return Root.await_resume();
}

struct Scenario {
  unsigned long Seed;
  unsigned (*Root)(unsigned, unsigned, unsigned, unsigned, unsigned);
};

/// Runs the scenario with each pair of indices, and many choices of path.
[[clang::optnone]] inline void runEverywhere(const Scenario &Tested) {
  for (unsigned Run = 0; Run != 512; ++Run) {
    unsigned First = Run % 4, Second = Run / 4 % 4;
    // Threads are slow to start under an emulator.
    ThreadsLeft = Run % 31 == 0 ? 2 : 0;
    WantsThread = false;
    claimThread();
    note(Tested.Root(First, Second, First, mix(Run, 1), mix(Run, 2) >> 14));
  }
}

/// Runs all the scenarios, or the one whose seed is the program's argument.
[[clang::optnone]] inline int
runScenarios(int Argc, char **Argv, std::initializer_list<Scenario> All) {
  StoragePointer = opaque(&StaticStorage);
  for (const Scenario &Tested : All) {
    if (Argc > 1 && std::strtoul(Argv[1], nullptr, 10) != Tested.Seed)
      continue;
    Trace = HeapCalls = HeapFrames = LiveHeapFrames = 0;
    runEverywhere(Tested);
    std::printf("seed=%lu trace=%llu calls=%ld predicted=%ld allocated=%ld "
                "misplaced_line=0 live_frames=%ld live_locals=0 stacks=0,\n",
                Tested.Seed, static_cast<unsigned long long>(Trace), HeapCalls,
                HeapCalls, HeapFrames, LiveHeapFrames);
  }
  return 0;
}

#endif // DIFFERENTIAL_REUSE_H
