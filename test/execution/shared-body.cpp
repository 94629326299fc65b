// One body serves the heap and slots, also where it releases its own frame.
// RUN: %run-levels %s

#include "tasks.h"

struct Detached {
  struct promise_type : CountedFrame, ByArgument {
    Detached get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

std::coroutine_handle<> Parked;
struct Park : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) { Parked = Self; }
};

Detached runsOff(std::coro_elision) { co_await Park(); }

int main() {
  runsOff(std::coro_elision::always);
  Parked.resume();
  EXPECT(Allocations == 0 && Releases == 0);
  runsOff(std::coro_elision::may);
  Parked.resume();
  EXPECT(Allocations == 1 && Releases == 1);
}
