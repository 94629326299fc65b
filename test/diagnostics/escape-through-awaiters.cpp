// Each part of an awaiter can let a task out.
// RUN: %verify %s

#include "tasks.h"

#include <utility>
#include <vector>

using T = Task<Always>;
using Handle = std::coroutine_handle<>;
T leaf() { co_return 1; }
std::vector<T> Background;
std::vector<Handle> Ready;

struct WhenReady : std::suspend_never {
  bool await_ready() {
    Background.push_back(std::move(Task));
    return true;
  }
  T Task;
};
struct WhenSuspended : std::suspend_always {
  bool await_suspend(Handle) {
    Out.push_back(std::move(Task));
    return false;
  }
  std::vector<T> &Out;
  T Task;
};
struct WhenResumed : std::suspend_never {
  T await_resume() { return std::move(Task); }
  T Task;
};
struct Fork : std::suspend_always {
  void await_suspend(Handle Parent) {
    Ready.push_back(std::exchange(Task.Handle, {}));
    Ready.push_back(Parent);
  }
  T Task;
};
struct Stash {
  std::suspend_never operator co_await() && {
    Background.push_back(std::move(Task));
    return {};
  }
  T Task;
};

T leaks(std::vector<T> &Out, T &Kept) {
  co_await WhenReady{{}, leaf()};          // expected-warning {{-escape]}}
  co_await WhenSuspended{{}, Out, leaf()}; // expected-warning {{-escape]}}
  Kept = co_await WhenResumed{{}, leaf()}; // expected-warning {{-escape]}}
  co_await Fork{{}, leaf()};               // expected-warning {{-escape]}}
  co_await Stash{leaf()};                  // expected-warning {{-escape]}}
  co_return 0;
}

/// Gives the child to the scheduler, and waits for it.
struct Join : std::suspend_always {
  explicit Join(T Task) : Child(std::exchange(Task.Handle, {})) {}
  void await_suspend(Handle Parent) {
    Child.promise().Continuation = Parent;
    Ready.push_back(Child);
  }
  void await_resume() { Child.destroy(); }
  std::coroutine_handle<T::promise_type> Child;
};

T stays() {
  std::vector<T> Local;
  co_await WhenSuspended{{}, Local, leaf()};
  T Back = co_await WhenResumed{{}, leaf()};
  co_await Join(leaf());
  co_return co_await Back;
}
