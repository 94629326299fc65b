// Elided Asio coroutines move between the threads of one context.
//
// RUN: %asio -fplugin-arg-must_elide-check -O0 %s -o %t && %t
// RUN: %asio -fplugin-arg-must_elide-check -O2 %s -o %t && %t

#include "Inputs/asio_support.h"

#include <asio/detached.hpp>

#include <atomic>
#include <thread>

constexpr int Sessions = 8;
constexpr int Requests = 500;

static std::atomic<int> Total;

static awaitable<int> hop(asio::io_context &Context, int Value) {
  co_await asio::post(Context, use_awaitable);
  co_return Value;
}

static awaitable<int> twice(asio::io_context &Context, int Value) {
  co_return co_await hop(Context, Value) + co_await hop(Context, Value);
}

static awaitable<void> session(asio::io_context &Context) {
  for (int Request = 0; Request < Requests; ++Request)
    Total += co_await twice(Context, Request);
}

int main() {
  asio::io_context Context;
  for (int Session = 0; Session < Sessions; ++Session)
    asio::co_spawn(Context, session(Context), asio::detached);
  std::thread Second([&] { Context.run(); });
  Context.run();
  Second.join();

  EXPECT(Total == Sessions * Requests * (Requests - 1));
  // Only the start and the end of a session allocate.
  EXPECT(Allocations < Requests);
}
