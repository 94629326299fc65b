// The ways in which a coroutine of Protocols.h really suspends, and the loop
// that resumes it. Only that loop is hidden from the optimiser.

#ifndef DIFFERENTIAL_WAITERS_H
#define DIFFERENTIAL_WAITERS_H

#include "Trace.h"

#include <coroutine>
#include <pthread.h>
#include <utility>

/// An entry of the list of suspended coroutines. It lives in an awaiter, so a
/// coroutine that is destroyed leaves the list.
struct Waiter {
  static inline Waiter *First;

  Waiter() = default;
  Waiter(const Waiter &) = delete;
  ~Waiter() { leave(); }

  void join(std::coroutine_handle<> Suspended) noexcept {
    Self = Suspended;
    Next = std::exchange(First, this);
    Link = &First;
    if (Next)
      Next->Link = &Next;
  }
  void leave() noexcept {
    if (!Link)
      return;
    *Link = Next;
    if (Next)
      Next->Link = Link;
    Link = nullptr;
  }

  std::coroutine_handle<> Self;
  /// A coroutine that has to be done first, if any.
  std::coroutine_handle<> After;
  Waiter *Next = nullptr;
  Waiter **Link = nullptr;
  bool WantsThread = false;
};

template <bool OnThread> struct Enqueue : std::suspend_always, Waiter {
  void await_suspend(std::coroutine_handle<> Suspended) noexcept {
    WantsThread = OnThread;
    join(Suspended);
  }
};
using Wait = Enqueue<false>;
using Hop = Enqueue<true>;

// Three ways to suspend and go on at once.
struct Decline : std::suspend_always {
  bool await_suspend(std::coroutine_handle<>) noexcept { return false; }
};
struct Bounce : std::suspend_always {
  auto await_suspend(std::coroutine_handle<> Self) noexcept { return Self; }
};
struct Reenter : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) noexcept { Self.resume(); }
};

/// The outermost task, until it is cancelled.
inline std::coroutine_handle<> Outermost;

/// Destroys the coroutine that awaits it, and all that wait for that one.
struct Cancel : std::suspend_always {
  void await_suspend(std::coroutine_handle<>) noexcept {
    std::exchange(Outermost, nullptr).destroy();
  }
};

/// Differs from thread to thread.
inline thread_local unsigned ThreadWord;

/// What is left of a run's allowances.
inline unsigned ResumptionsLeft, ThreadsLeft;

/// An exception that leaves a coroutine for the loop ends the run.
[[clang::optnone]] inline void resumeFromLoop(std::coroutine_handle<> Next) {
  try {
    Next.resume();
  } catch (const Failure &Thrown) {
    note(Thrown.Code);
    ResumptionsLeft = 0;
  }
}

[[clang::optnone]] inline void *resumeOnThread(void *Frame) {
  ThreadWord = 100 + ThreadsLeft;
  resumeFromLoop(std::coroutine_handle<>::from_address(Frame));
  return nullptr;
}

/// Resumes the waiters, oldest first, until the outermost task is done or
/// cancelled, or has had all its resumptions.
[[clang::optnone]] inline void resumeWaiters() {
  while (Outermost && !Outermost.done() && ResumptionsLeft) {
    --ResumptionsLeft;
    Waiter *Oldest = nullptr;
    for (Waiter *Each = Waiter::First; Each; Each = Each->Next)
      if (!Each->After || Each->After.done())
        Oldest = Each;
    if (!Oldest)
      std::abort();
    Oldest->leave();
    if (!Oldest->WantsThread || !ThreadsLeft) {
      resumeFromLoop(Oldest->Self);
      continue;
    }
    --ThreadsLeft;
    pthread_t Thread;
    if (pthread_create(&Thread, nullptr, resumeOnThread,
                       Oldest->Self.address()) != 0)
      std::abort();
    pthread_join(Thread, nullptr);
  }
}

#endif // DIFFERENTIAL_WAITERS_H
