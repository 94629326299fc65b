// REQUIRES: conda-libraries, compiler-rt
// DEFINE: %{flags} = %s %conda -lboost_cobalt
// RUN: %stock %{flags} -o %t.stock
// RUN: %checked-library=cobalt %{flags} -o %t
// RUN: %t.stock | %t

// What the warning says of `awaited=` is so.
// RUN: %checked-awaited=boost::cobalt::task -Wno-error -O0 %{flags} -o %t 2>&1 \
// RUN:   | FileCheck %s --check-prefix=WARNING
// RUN: not --crash %t shutdown 2>&1 | FileCheck %s --check-prefix=FAULT
// WARNING: warning: 'awaited=boost::cobalt::task' can lead to a use after free
// FAULT: the storage for the call to 'parent' ends before its coroutine

#include "../Inputs/scenarios.h"

#include <boost/asio/detached.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/cobalt/generator.hpp>
#include <boost/cobalt/join.hpp>
#include <boost/cobalt/op.hpp>
#include <boost/cobalt/promise.hpp>
#include <boost/cobalt/race.hpp>
#include <boost/cobalt/run.hpp>
#include <boost/cobalt/spawn.hpp>
#include <thread>

namespace asio = boost::asio;
namespace cobalt = boost::cobalt;

enum class Leaf { Returns, Throws, Sleeps };

static cobalt::task<int> leaf(Leaf Kind) {
  const Local Guard;
  const auto Executor = co_await cobalt::this_coro::executor;
  co_await asio::post(Executor, cobalt::use_op);
  if (Kind == Leaf::Throws)
    throw 0;
  if (Kind == Leaf::Sleeps) {
    asio::steady_timer Timer(Executor, std::chrono::hours(1));
    co_await Timer.async_wait(cobalt::use_op);
  }
  co_return 1;
}

static cobalt::task<int> parent(Leaf Kind) {
  const Local Guard;
  co_return 1 + co_await leaf(Kind);
}

static cobalt::promise<int> eager(Leaf Kind) {
  co_return co_await parent(Kind);
}

static cobalt::generator<int> twos() {
  co_yield co_await eager(Leaf::Returns);
  co_return 2;
}

static cobalt::task<int> mix() {
  // More frames than a thread would keep, and Cobalt's pool takes few chunks.
  std::vector<cobalt::promise<int>> All;
  All.reserve(500);
  for (int Task = 0; Task < 500; ++Task)
    All.push_back(eager(Leaf::Returns));
  EXPECT((co_await cobalt::join(All)).back() == 2);
  auto Twos = twos();
  EXPECT(co_await Twos == 2);
  co_return co_await Twos;
}

static cobalt::task<int> timeout() {
  const auto Winner =
      co_await cobalt::left_race(parent(Leaf::Sleeps), parent(Leaf::Returns));
  co_return Winner.index();
}

static cobalt::task<int> exception() {
  co_return (co_await cobalt::as_result(eager(Leaf::Throws))).has_error();
}

/// The frame of `leaf` is over awaited-limit, and that of `parent` is not.
static cobalt::task<int> root() { co_return co_await parent(Leaf::Sleeps); }

static void shutDown() {
  asio::io_context Context;
  cobalt::spawn(Context, root(), asio::detached);
  Context.poll();
  EXPECT(LiveLocals == 2);
}

int main(int Count, char **) {
  if (Count > 1) {
    shutDown();
    return 0;
  }
  scenario("mix", 100, [] { EXPECT(cobalt::run(mix()) == 2); });
  scenario("timeout", 100, [] { EXPECT(cobalt::run(timeout()) == 1); });
  scenario("exception", 100, [] { EXPECT(cobalt::run(exception())); });
  scenario("shutdown", 100, shutDown);
  uncounted([] { std::thread(shutDown).join(); });
}
