// Elided Asio coroutines unwind as allocated ones do: on an exception, on
// cancellation, and when their context is destroyed under them.
//
// RUN: %asio -fplugin-arg-must_elide-check -O0 %s -o %t && %t | FileCheck %s
// RUN: %asio -fplugin-arg-must_elide-check -O2 %s -o %t && %t | FileCheck %s

#include "Inputs/asio_support.h"

#include <asio/bind_cancellation_slot.hpp>
#include <asio/cancellation_signal.hpp>
#include <asio/steady_timer.hpp>

namespace {
struct Local {
  ~Local() { printf("~%s\n", Name); }
  const char *Name;
};
} // namespace

static awaitable<void> inner(asio::steady_timer &Timer) {
  const Local Guard{"inner"};
  co_await Timer.async_wait(use_awaitable);
  throw 42;
}

static awaitable<void> outer(asio::steady_timer &Timer) {
  const Local Guard{"outer"};
  try {
    co_await inner(Timer);
  } catch (int Thrown) {
    printf("caught %d\n", Thrown);
  } catch (const asio::system_error &Error) {
    EXPECT(Error.code() == asio::error::operation_aborted);
    puts("cancelled");
  }
}

/// Leaves outer and inner suspended on a timer, then calls \p Interrupt.
template <typename Action> static void whileWaiting(Action Interrupt) {
  asio::cancellation_signal Signal;
  asio::io_context Context;
  asio::steady_timer Timer(Context, asio::steady_timer::time_point::max());
  asio::co_spawn(
      Context, outer(Timer),
      asio::bind_cancellation_slot(
          Signal.slot(), [](std::exception_ptr Error) { EXPECT(!Error); }));
  Context.poll();
  Interrupt(Context, Signal);
}

int main() {
  // CHECK:      ~inner
  // CHECK-NEXT: caught 42
  // CHECK-NEXT: ~outer
  {
    asio::io_context Context;
    asio::steady_timer Expired(Context, asio::steady_timer::time_point());
    runToEnd(Context, outer(Expired));
  }

  // CHECK-NEXT: ~inner
  // CHECK-NEXT: cancelled
  // CHECK-NEXT: ~outer
  whileWaiting([](asio::io_context &Context, asio::cancellation_signal &Stop) {
    Stop.emit(asio::cancellation_type::terminal);
    Context.run();
  });

  // CHECK-NEXT: abandoned
  // CHECK-NEXT: ~inner
  // CHECK-NEXT: ~outer
  whileWaiting([](auto &, auto &) { puts("abandoned"); });

  EXPECT(Releases == Allocations);
}
