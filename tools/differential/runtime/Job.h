// The task type of a program of several units, and the ways to run two at once.
// Unless a mode recycles it by name, its promise has no operator new, so the
// frame stack serves it by default.

#ifndef DIFFERENTIAL_JOB_H
#define DIFFERENTIAL_JOB_H

#include "Strand.h"

#include <exception>
#include <must_elide.hpp>
#include <type_traits>

/// How often the program itself has seen an allocation fail.
inline Tally Disturbances;

[[gnu::noinline]] inline std::exception_ptr caughtException() {
  if (Heap::Refusals.get()) {
    try {
      throw;
    } catch (const std::bad_alloc &) {
      Disturbances.add(1);
    } catch (const Failure &) { // NOLINT(bugprone-empty-catch)
    }
  }
  return std::current_exception();
}

template <bool Eager> class MUST_ELIDE_AWAITED Job {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct FinalAwaiter : std::suspend_always {
    AnyHandle await_suspend(Handle Child) noexcept {
      return Child.promise().Parent;
    }
  };

  struct promise_type {
    AnyHandle Parent = std::noop_coroutine();
    std::exception_ptr Error;
    unsigned Value = 0;

    promise_type(Call From, const auto &...) { From.started(); }
    promise_type(const auto &, Call From, const auto &...) { From.started(); }

#ifdef RECYCLES_BY_NAME
    static void *operator new(std::size_t Bytes) {
      return Heap::take(Owner::Promise, Bytes);
    }
    static void operator delete(void *Frame, std::size_t Bytes) {
      Heap::give(Owner::Promise, Frame, Bytes);
    }
#endif

    Job get_return_object() { return Job(Handle::from_promise(*this)); }
    auto initial_suspend() noexcept {
      return std::conditional_t<Eager, std::suspend_never,
                                std::suspend_always>();
    }
    FinalAwaiter final_suspend() noexcept { return {}; }
    void return_value(unsigned Result) { Value = Result; }
    void unhandled_exception() { Error = caughtException(); }
  };

  struct Awaiter {
    Handle Child;
    bool Started;

    bool await_ready() const { return Started && Child.done(); }
    AnyHandle await_suspend(AnyHandle Parent) const {
      Child.promise().Parent = Parent;
      return Started ? AnyHandle(std::noop_coroutine()) : Child;
    }
    unsigned await_resume() const {
      if (Child.promise().Error)
        std::rethrow_exception(Child.promise().Error);
      return Child.promise().Value;
    }
  };

  Job(Job &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  ~Job() {
    if (Self)
      Self.destroy();
  }

  Awaiter operator co_await() const { return {Self, Eager}; }

  /// Lets a strand run the job, which join() then awaits.
  void start(Strand &On, Ticket &Place) const {
    if (!Eager)
      On.enqueue(Place, Self);
  }
  Awaiter join() const { return {Self, true}; }
  /// Gives 0 if it was cancelled.
  unsigned result() const { return Self.done() ? join().await_resume() : 0; }

private:
  explicit Job(Handle Owned) : Self(Owned) {}

  Handle Self;
};

/// Runs a job that has no parent.
template <bool Eager> unsigned run(Strand &On, const Job<Eager> &Root) {
  Ticket Place;
  Root.start(On, Place);
  On.drain();
  return Root.result();
}

/// Runs two jobs in turns. If the second throws, the first is cancelled.
template <bool Eager>
Job<Eager> whenAll(Call From, MUST_ELIDE_AWAITED Job<Eager> First,
                   MUST_ELIDE_AWAITED Job<Eager> Second) {
  Ticket Place;
  First.start(*From.On, Place);
  unsigned Result = co_await Second;
  co_return mix(Result, co_await First.join());
}

/// Runs a job on a thread, while its parent goes on to call the next.
template <bool Eager> class OnThread {
  Strand &On;
  const Job<Eager> &Child;
  Ticket Place;
  pthread_t Thread;
  bool Joined = false;

public:
  OnThread(Strand &Fork, MUST_ELIDE_AWAITED const Job<Eager> &Given)
      : On(Fork), Child(Given) {
    Child.start(On, Place);
    Thread = On.spawn<&Strand::drain>();
  }
  ~OnThread() { join(); }

  void join() {
    if (!std::exchange(Joined, true))
      pthread_join(Thread, nullptr);
  }
  unsigned result() {
    join();
    return mix(Child.result(), On.Events);
  }
};

/// Blocks until two threads have ended.
template <bool Eager> struct Both : std::suspend_never {
  OnThread<Eager> &First, &Second;

  Both(MUST_ELIDE_AWAITED OnThread<Eager> &&One,
       MUST_ELIDE_AWAITED OnThread<Eager> &&Two)
      : First(One), Second(Two) {}
  unsigned await_resume() const {
    unsigned Result = First.result();
    return mix(Result, Second.result());
  }
};

#endif // DIFFERENTIAL_JOB_H
