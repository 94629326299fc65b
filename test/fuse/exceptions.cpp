// Exceptions go where they would without fusion.
// RUN: %run-levels %s

#include "tasks.h"

struct Rethrowing : TaskBase<TaskPromise<Rethrowing, Always>> {
  using TaskBase::TaskBase;
  struct promise_type : TaskPromise<Rethrowing, Always> {
    struct Final : std::suspend_always {
      std::coroutine_handle<>
      await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
        return Self.promise().Continuation;
      }
    };
    Final final_suspend() noexcept { return {}; }
    void unhandled_exception() { throw; }
  };
};

template <typename Result> Result fails(int Code) {
  if (Code)
    throw Code;
  co_return 0;
}

template <typename Child> Task<Always> catches(int Code) {
  try {
    co_return co_await fails<Child>(Code);
  } catch (int Caught) {
    co_return Caught;
  }
}

static Task<Always> cannotThrow(int Code) noexcept {
  co_return co_await fails<Rethrowing>(Code);
}

// The end of the child's handler throws.
struct Bomb {
  ~Bomb() noexcept(false) { throw 6; }
};
struct Swallowing : TaskBase<TaskPromise<Swallowing, Always>> {
  using TaskBase::TaskBase;
  struct promise_type : TaskPromise<Swallowing, Always> {
    struct Final : std::suspend_always {
      std::coroutine_handle<>
      await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
        return Self.promise().Continuation;
      }
    };
    Final final_suspend() noexcept { return {}; }
    void unhandled_exception() { EXPECT(std::current_exception()); }
  };
};
static Swallowing throwsBomb() {
  throw Bomb();
  co_return 0;
}
static Task<Always> awaitsBomb() { co_return co_await throwsBomb(); }

static int thrownBy(const Task<Always> &Parent) {
  try {
    Parent.run();
  } catch (int Code) {
    return Parent.Handle.done() ? -1 : Code;
  }
  return 0;
}

int main() {
  EXPECT(catches<Task<Always>>(opaque(0)).run() == 0);
  EXPECT(catches<Task<Always>>(opaque(4)).run() == 4);

  // What leaves the child's resume function passes the parent by.
  EXPECT(thrownBy(catches<Rethrowing>(opaque(5))) == 5);
  EXPECT(thrownBy(cannotThrow(opaque(5))) == 5);
  EXPECT(thrownBy(awaitsBomb()) == 6);
  EXPECT(Allocations == 0);
}
