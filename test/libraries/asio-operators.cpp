// Asio's && and || spawn their operands, so those frames have to stay on the
// heap, while the coroutines that the operands await are elided.
//
// RUN: %asio -fplugin-arg-must_elide-check -O0 %s -o %t && %t
// RUN: %asio -fplugin-arg-must_elide-check -O2 %s -o %t && %t

#include "Inputs/asio_support.h"

#include <asio/experimental/awaitable_operators.hpp>
#include <asio/steady_timer.hpp>

using namespace asio::experimental::awaitable_operators;

static awaitable<int> identity(int Value) { co_return Value; }

static awaitable<int> soon(asio::io_context &Context, int Value) {
  co_await asio::post(Context, use_awaitable);
  EXPECT_ALLOCATIONS(0, Value = co_await identity(Value));
  co_return Value;
}

static awaitable<int> forever(asio::io_context &Context) {
  asio::steady_timer Timer(Context, asio::steady_timer::time_point::max());
  co_await Timer.async_wait(use_awaitable);
  co_return 0;
}

static awaitable<void> combine(asio::io_context &Context) {
  for (int Round = 0; Round < 3; ++Round) {
    const auto Both = co_await (soon(Context, Round) && soon(Context, 7));
    EXPECT(Both == std::tuple(Round, 7));
    const auto First = co_await (forever(Context) || soon(Context, Round));
    EXPECT(std::get<1>(First) == Round);
  }
}

int main() {
  asio::io_context Context;
  runToEnd(Context, combine(Context));
}
