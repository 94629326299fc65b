// The ways in which a job outlives the expression that calls it, and so can
// have no slot: it is spawned, kept in a vector, or destroyed on another
// thread.

#ifndef DIFFERENTIAL_SLOTLESS_H
#define DIFFERENTIAL_SLOTLESS_H

#include "Job.h"

#include <optional>
#include <vector>

/// A coroutine that destroys itself when it ends. If it is cancelled, its
/// strand destroys it.
struct Spawned {
  struct promise_type {
    Ticket Place;
    Strand *On;

    promise_type(Call From, const auto &...) : On(From.On) { From.started(); }

    Spawned get_return_object() {
      On->Unfinished.enqueue(
          Place, std::coroutine_handle<promise_type>::from_promise(*this));
      return {};
    }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_value(unsigned Result) { On->note(Result); }
    void unhandled_exception() {
      caughtException();
      On->note(7);
    }
  };
};

/// Runs a job beside its caller, which it may outlive.
template <bool Eager> Spawned detach(Call From, Job<Eager> Child) {
  co_await Pause(From);
  co_return co_await Child;
}

/// Gives an empty vector, whose allocation is not taken for a frame's.
template <class Type> std::vector<Type> roomFor(unsigned Count) {
  std::vector<Type> Empty;
  Empty.reserve(Count);
  Heap::justAllocated();
  return Empty;
}

/// When a thread destroys a job that it was given.
enum class Discard {
  /// Without ever making a frame.
  Cold,
  /// After it has made one, and so keeps blocks.
  Warm,
  /// In the destructor of a thread-local, after it has given its blocks back.
  AtExit,
};

template <bool Eager> Job<Eager> idle(Call) { co_return 0; }

template <bool Eager> void discardOnThread(Job<Eager> Given, Discard When) {
  onNewThread([&] {
    thread_local std::optional<Job<Eager>> Held;
    Held.emplace(std::move(Given));
    if (When != Discard::Cold) {
      try {
        opaque (&idle<Eager>)(Call{});
      } catch (const std::bad_alloc &) { // NOLINT(bugprone-empty-catch)
      }
    }
    if (When != Discard::AtExit)
      Held.reset();
  });
}

#endif // DIFFERENTIAL_SLOTLESS_H
