// Fusion keeps the behaviour of hand-overs that are not the usual one.
// RUN: %run-levels %s

#include "tasks.h"

using T = Task<Always>;

// The child hands over to a third coroutine, which resumes the parent.
struct Detour : T::Awaiter {
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> Parent) const {
    Third.promise().Continuation = Parent;
    Child.promise().Continuation = Third;
    return Child;
  }
  std::coroutine_handle<T::promise_type> Third;
};

T append(int &Trace, int Digit) {
  Trace = (10 * Trace) + Digit;
  co_return Digit;
}

T detours(int &Trace, int Count) {
  for (int I = 0; I != Count; ++I) {
    Trace = 0;
    T Child = append(Trace, 1), Third = append(Trace, 2);
    co_await Detour{{Child.Handle}, Third.Handle};
    co_await append(Trace, 3);
  }
  co_return 0;
}

// The child resumes its parent, which then waits for it a second time.
void (*volatile Resume)(std::coroutine_handle<>) = [](auto H) { H.resume(); };
std::coroutine_handle<> Waiting;
struct Remember : std::suspend_always {
  bool await_suspend(std::coroutine_handle<> Self) {
    Waiting = Self;
    return false;
  }
};
T wakesParent(int &Trace) {
  Resume(Waiting);
  Trace = (10 * Trace) + 2;
  co_return 0;
}
T wokenEarly(int &Trace) {
  co_await Remember();
  T Child = wakesParent(Trace);
  co_await Child;
  Trace = (10 * Trace) + 1;
  co_await std::suspend_always();
  Trace = (10 * Trace) + 3;
  co_return 0;
}

int main() {
  int Trace = 0;
  // So many would overflow the stack if any hand-over were a plain call.
  detours(Trace, opaque(1'000'000)).run();
  EXPECT(Trace == 123);
  Trace = 0;
  wokenEarly(Trace).run();
  EXPECT(Trace == 123);
  EXPECT(Allocations == 0);
}
