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

int main() {
  EXPECT(catches<Task<Always>>(opaque(0)).run() == 0);
  EXPECT(catches<Task<Always>>(opaque(4)).run() == 4);

  // What leaves the child's resume function passes the parent by.
  auto Parent = catches<Rethrowing>(opaque(5));
  int Caught = 0;
  try {
    Parent.run();
  } catch (int Code) {
    Caught = Code;
  }
  EXPECT(Caught == 5 && !Parent.Handle.done());
  EXPECT(Allocations == 0);
}
