// Callees that take no bytes: a forwarder to an unseen function, and a coroutine
// whose suspensions are all optimised away.
// RUN: %run-levels %s

#include "jobs.h"

static Job leaf(int Value) { co_return Value; }
static Job (*volatile Leaf)(int) = leaf;
static Job forwards(int Value) { return Leaf(Value); }
static Job (*volatile Forwards)(int) = forwards;

struct MUST_ELIDE_AWAITED Ready : std::suspend_never {
  struct promise_type {
    Ready get_return_object() { return Ready(Result); }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_value(int Value) const { *Result = Value; }
    void unhandled_exception() { abort(); }

    int *Result = nullptr;
  };

  explicit Ready(int *&Result) { Result = &Value; }
  Ready(const Ready &) = delete;
  int await_resume() const { return Value; }

  int Value = 0;
};

static Ready sum(int N) { co_return N ? N + co_await sum(N - 1) : 0; }

int main() {
  EXPECT_SETTLES(3, co_await Forwards(3));
  EXPECT(sum(opaque(10)).Value == 55);
  EXPECT(Allocations == Releases);
}
