// A guaranteed tail call can be a marked call.
// RUN: %run-levels %s

#include "tasks.h"

/// A result that owns nothing, as musttail requires.
struct Handle {
  struct promise_type : CountedFrame, Always {
    Handle get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this)};
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  std::coroutine_handle<> Self;
};

static Handle leaf(int) { co_return; }
static Handle forward(int N) { [[clang::musttail]] return leaf(opaque(N)); }

int main() { EXPECT_ALLOCATIONS(0, forward(1).Self.destroy()); }
