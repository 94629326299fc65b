// Two tasks that are not entered by symmetric transfer.

#ifndef BENCHMARKS_OTHERTASKS_H
#define BENCHMARKS_OTHERTASKS_H

#include "Owner.h"
#include "Variant.h"
#include "Workload.h"

#include <exception>

class TaskState : public FrameAllocation {
public:
  void return_value(Value Returned) { Result = Returned; }
  void unhandled_exception() { Thrown = std::current_exception(); }

  Value take() const {
    if (Thrown)
      std::rethrow_exception(Thrown);
    return Result;
  }

  /// Null unless the parent had to suspend.
  std::coroutine_handle<> Waiter;

private:
  std::exception_ptr Thrown;
  Value Result = 0;
};

struct EagerPromise;

/// The call runs the body, and the parent suspends only if the child has.
struct AWAITED_TYPE EagerTask : Owner<EagerPromise> {
  using Owner::Owner;

  bool await_ready() const noexcept { return Self.done(); }
  void await_suspend(std::coroutine_handle<> Parent) const noexcept;
  Value await_resume() const { return result(); }

  void start() const {}
  Value result() const;
};

struct EagerPromise : TaskState {
  struct TransferToWaiter : std::suspend_always {
    std::coroutine_handle<> await_suspend(EagerTask::Handle Self) noexcept {
      const std::coroutine_handle<> Waiter = Self.promise().Waiter;
      return Waiter ? Waiter : std::noop_coroutine();
    }
  };

  EagerTask get_return_object() { return {*this}; }
  std::suspend_never initial_suspend() noexcept { return {}; }
  TransferToWaiter final_suspend() noexcept { return {}; }
};

inline void
EagerTask::await_suspend(std::coroutine_handle<> Parent) const noexcept {
  Self.promise().Waiter = Parent;
}

inline Value EagerTask::result() const { return Self.promise().take(); }

struct NestedPromise;

/// The parent calls resume() on the child, and goes on if that has finished. A
/// child that finishes later calls resume() on the parent.
struct AWAITED_TYPE NestedTask : Owner<NestedPromise> {
  using Owner::Owner;

  bool await_ready() const noexcept { return false; }
  bool await_suspend(std::coroutine_handle<> Parent) const;
  Value await_resume() const { return result(); }

  void start() const { Self.resume(); }
  Value result() const;
};

struct NestedPromise : TaskState {
  struct ResumeWaiter : std::suspend_always {
    void await_suspend(NestedTask::Handle Self) noexcept {
      if (const std::coroutine_handle<> Waiter = Self.promise().Waiter)
        Waiter.resume();
    }
  };

  NestedTask get_return_object() { return {*this}; }
  std::suspend_always initial_suspend() noexcept { return {}; }
  ResumeWaiter final_suspend() noexcept { return {}; }
};

inline bool NestedTask::await_suspend(std::coroutine_handle<> Parent) const {
  start();
  const bool Waits = !Self.done();
  if (Waits)
    Self.promise().Waiter = Parent;
  return Waits;
}

inline Value NestedTask::result() const { return Self.promise().take(); }

#endif // BENCHMARKS_OTHERTASKS_H
