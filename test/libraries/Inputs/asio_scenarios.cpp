// Standalone Asio, or with -DIN_BOOST Boost.Asio, under `library=asio`.

#include "scenarios.h"

#include <chrono>
#include <optional>
#include <thread>
#include <utility>

#ifdef IN_BOOST
#include <boost/asio/bind_cancellation_slot.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/experimental/awaitable_operators.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/use_awaitable.hpp>
namespace asio = boost::asio;
#else
// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
#include <asio/bind_cancellation_slot.hpp>
#include <asio/detached.hpp>
#include <asio/experimental/awaitable_operators.hpp>
#include <asio/io_context.hpp>
#include <asio/steady_timer.hpp>
#include <asio/strand.hpp>
#include <asio/use_awaitable.hpp>
#endif

using asio::awaitable;
using asio::use_awaitable;
using namespace asio::experimental::awaitable_operators;

enum class Leaf { Returns, Throws, Sleeps };

static awaitable<int> leaf(Leaf Kind) {
  const Local Guard;
  const auto Executor = co_await asio::this_coro::executor;
  co_await asio::post(Executor, use_awaitable);
  if (Kind == Leaf::Throws)
    throw 0;
  if (Kind == Leaf::Sleeps) {
    asio::steady_timer Timer(Executor, std::chrono::hours(1));
    co_await Timer.async_wait(use_awaitable);
  }
  co_return 1;
}

static awaitable<int> chain(int Depth, Leaf Kind) {
  const Local Guard;
  if (Depth == 0)
    co_return co_await leaf(Kind);
  co_return 1 + co_await chain(Depth - 1, Kind);
}

static awaitable<int> both(Leaf Kind) {
  const auto [First, Second] = co_await (chain(2, Kind) && leaf(Leaf::Returns));
  co_return First + Second;
}

static awaitable<int> timeout() {
  const auto Winner = co_await (chain(2, Leaf::Sleeps) || leaf(Leaf::Returns));
  co_return Winner.index();
}

static awaitable<int> spawned(asio::any_io_executor On, Leaf Kind) {
  const Local Guard;
  co_return co_await asio::co_spawn(On, chain(2, Kind), use_awaitable);
}

static awaitable<int> mix() {
  const auto Executor = co_await asio::this_coro::executor;
  for (int Round = 0; Round < 10; ++Round) {
    EXPECT(co_await chain(4, Leaf::Returns) == 5);
    EXPECT(co_await both(Leaf::Returns) == 4);
    EXPECT(co_await timeout() == 1);
    EXPECT(co_await spawned(Executor, Leaf::Returns) == 3);
  }
  co_return 0;
}

/// Runs \p Root, and cancels it if it sleeps. Gives nothing if it throws.
static std::optional<int> run(awaitable<int> Root) {
  asio::cancellation_signal Stop;
  asio::io_context Context;
  std::optional<int> Result;
  bool Ended = false;
  asio::co_spawn(Context, std::move(Root),
                 asio::bind_cancellation_slot(
                     Stop.slot(), [&](std::exception_ptr Error, int Value) {
                       Ended = true;
                       if (!Error)
                         Result = Value;
                     }));
  Context.poll();
  if (!Ended) {
    Stop.emit(asio::cancellation_type::terminal);
    Context.run();
  }
  EXPECT(Ended);
  return Result;
}

/// Destroys a context after each number of steps, so that every coroutine is
/// met before its start, in a queue and asleep.
static void shutDown() {
  for (int Steps = 0; Steps < 16; ++Steps) {
    asio::io_context Context;
    const auto Strand = asio::make_strand(Context);
    asio::co_spawn(Strand, both(Leaf::Sleeps), asio::detached);
    asio::co_spawn(Context, spawned(Strand, Leaf::Sleeps), asio::detached);
    for (int Step = 0; Step < Steps; ++Step)
      Context.poll_one();
  }
}

static void onThreads() {
  asio::io_context Context;
  std::atomic<int> Ended = 0;
  for (int Task = 0; Task < 4; ++Task)
    asio::co_spawn(asio::make_strand(Context), mix(),
                   [&](std::exception_ptr Error, int) { Ended += !Error; });
  std::thread Other([&] { Context.run(); });
  Context.run();
  Other.join();
  EXPECT(Ended == 4);
}

int main() {
  scenario("mix", 70, [] { EXPECT(run(mix()) == 0); });
  scenario("exception", 100, [] { EXPECT(!run(both(Leaf::Throws))); });
  scenario("cancellation", 100, [] { EXPECT(!run(both(Leaf::Sleeps))); });
  scenario("shutdown", 100, shutDown);
  uncounted(onThreads);
}
