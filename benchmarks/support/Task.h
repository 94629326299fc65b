// An ordinary lazy task, with symmetric transfer and exceptions.

#ifndef BENCHMARKS_TASK_H
#define BENCHMARKS_TASK_H

#include "RunLoop.h"
#include "Variant.h"
#include "Workload.h"

#include <coroutine>
#include <exception>
#include <utility>

#ifdef VARIANT_PLAIN

// The same source as plain functions: a task is its result. The variant's flags
// define co_await as nothing and co_return as return.
template <class Policy> using BasicTask = Value;

inline Value runToEnd(Value Result) { return Result; }

#else

template <class Policy> class AWAITED_TYPE BasicTask {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type : FrameAllocation, Policy {
    struct ResumeParent : std::suspend_always {
      std::coroutine_handle<> await_suspend(Handle Self) noexcept {
        return Self.promise().Parent;
      }
    };

    BasicTask get_return_object() {
      return BasicTask(Handle::from_promise(*this));
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeParent final_suspend() noexcept { return {}; }
    void return_value(Value Returned) { Result = Returned; }
    void unhandled_exception() { Error = std::current_exception(); }

    Value result() const {
      if (Error)
        std::rethrow_exception(Error);
      return Result;
    }

    std::coroutine_handle<> Parent = std::noop_coroutine();
    std::exception_ptr Error;
    Value Result = 0;
  };

  struct Awaiter : std::suspend_always {
    Handle await_suspend(std::coroutine_handle<> Parent) noexcept {
      Child.promise().Parent = Parent;
      return Child;
    }
    Value await_resume() const { return Child.promise().result(); }

    Handle Child;
  };

  BasicTask(BasicTask &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  ~BasicTask() {
    if (Self)
      Self.destroy();
  }

  Awaiter operator co_await() const noexcept { return {{}, Self}; }

  /// Runs a task that has no parent, until it first suspends.
  void start() const { Self.resume(); }
  Value result() const { return Self.promise().result(); }

private:
  explicit BasicTask(Handle Owned) : Self(Owned) {}

  Handle Self;
};

/// Runs a task that never waits for anything but its children.
template <class Policy> Value runToEnd(BasicTask<Policy> Root) {
  Root.start();
  return Root.result();
}

/// Runs a task that may also wait on the loop.
template <class Policy> Value runToEnd(BasicTask<Policy> Root, RunLoop &Loop) {
  Root.start();
  Loop.drain();
  return Root.result();
}

#endif

using Task = BasicTask<NoPolicy>;
using AlwaysTask = BasicTask<AlwaysPolicy>;

#endif // BENCHMARKS_TASK_H
