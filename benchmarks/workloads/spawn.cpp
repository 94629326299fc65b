// A server that spawns a task for each request, and runs its loop after every
// 16. The task makes the three calls of units.cpp. An operation is one call.

#include "units.h"

constexpr Value CallsPerRequest = 4;
constexpr Value Burst = 16;
constexpr Value Requests = 3'200;

namespace {

/// Starts at once, and destroys itself when it ends.
struct Spawned {
  struct promise_type : FrameAllocation {
    Spawned get_return_object() { return {}; }
    void return_void() {}
    void unhandled_exception() { std::terminate(); }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
  };
};

} // namespace

Task lookUp(RunLoop &Loop, Value Key) {
  co_return work(co_await fetch(Loop, Key));
}

[[gnu::noinline]] static Spawned answer(RunLoop &Loop, Value Request,
                                        Value &Sum) {
  const Value Reply = co_await serve(Loop, Request);
  Sum += Reply;
}

Outcome runWorkload() {
  RunLoop Loop;
  Value Sum = 0;
  for (Value Request = 1; Request <= Requests; ++Request) {
    answer(Loop, Request, Sum);
    if (Request % Burst == 0)
      Loop.drain();
  }
  return {Sum, Requests * CallsPerRequest};
}
