// One flag elides nested Asio coroutines, and the coroutine that Asio itself
// starts for an operation, which it returns through plain functions.
//
// RUN: %asio -O0 %s -o %t && %t
// RUN: %asio -O2 %s -o %t && %t

#include "Inputs/asio_support.h"

static awaitable<int> parse(int Request) { co_return Request; }

static awaitable<int> fetch(asio::io_context &Context, int Key) {
  co_await asio::post(Context, use_awaitable);
  co_return Key + 1;
}

static awaitable<int> handle(asio::io_context &Context, int Request) {
  co_return co_await fetch(Context, co_await parse(Request));
}

static awaitable<void> serve(asio::io_context &Context) {
  int Total = 0;
  EXPECT_ALLOCATIONS(0, {
    for (int Request = 0; Request < 100; ++Request)
      Total += co_await handle(Context, Request);
  });
  EXPECT(Total == 5050);
}

int main() {
  asio::io_context Context;
  runToEnd(Context, serve(Context));
}
