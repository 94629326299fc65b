// REQUIRES: conda-libraries, compiler-rt
// DEFINE: %{flags} = %s %conda -DGLOG_USE_GLOG_EXPORT -DNDEBUG \
// DEFINE:   -lfolly -lfmt -lglog
// RUN: %stock %{flags} -o %t.stock
// RUN: %checked-library=folly %{flags} -o %t
// RUN: %t.stock | %t

#include "../Inputs/scenarios.h"

#include <folly/Singleton.h>
#include <folly/coro/AsyncGenerator.h>
#include <folly/coro/AsyncScope.h>
#include <folly/coro/BlockingWait.h>
#include <folly/coro/Collect.h>
#include <folly/coro/DetachOnCancel.h>
#include <folly/coro/Sleep.h>
#include <folly/coro/Timeout.h>
#include <folly/coro/safe/NowTask.h>
#include <folly/executors/CPUThreadPoolExecutor.h>
#include <folly/executors/ManualExecutor.h>

namespace coro = folly::coro;
using namespace std::chrono_literals;
using Job = coro::Task<int>;

enum class Leaf { Returns, Throws, Sleeps };

static Job leaf(Leaf Kind = Leaf::Returns) {
  const Local Guard;
  co_await coro::co_reschedule_on_current_executor;
  if (Kind == Leaf::Throws)
    throw std::runtime_error("leaf");
  if (Kind == Leaf::Sleeps)
    co_await coro::sleep(1h);
  co_return 1;
}

static Job chain(int Depth, Leaf Kind = Leaf::Returns) {
  const Local Guard;
  if (Depth == 0)
    co_return co_await leaf(Kind);
  co_return 1 + co_await coro::co_nothrow(chain(Depth - 1, Kind));
}

static coro::now_task<int> atOnce() { co_return co_await leaf(); }

static coro::AsyncGenerator<int> ones(int Count) {
  while (Count-- != 0)
    co_yield co_await leaf();
}

static Job both(Leaf Kind) {
  const auto [First, Second] =
      co_await coro::collectAll(chain(2, Kind), leaf());
  co_return First + Second;
}

static Job mix() {
  for (int Round = 0; Round < 10; ++Round) {
    EXPECT(co_await chain(4) == 5);
    EXPECT(co_await atOnce() == 1);
    EXPECT(co_await both(Leaf::Returns) == 4);
    std::vector<Job> Jobs;
    Jobs.reserve(4);
    for (int Depth = 0; Depth < 4; ++Depth)
      Jobs.push_back(chain(Depth));
    EXPECT((co_await coro::collectAllRange(std::move(Jobs))).back() == 4);
    EXPECT(co_await coro::co_invoke([]() -> Job { return leaf(); }) == 1);
    int Sum = 0;
    for (auto Ones = ones(3); auto One = co_await Ones.next();)
      Sum += *One;
    EXPECT(Sum == 3);
  }
  co_return 0;
}

static Job exceptions() {
  EXPECT((co_await coro::co_awaitTry(both(Leaf::Throws))).hasException());
  const auto [Bad, Good] =
      co_await coro::collectAllTry(leaf(Leaf::Throws), leaf());
  co_return Bad.hasException() && *Good == 1;
}

static Job cancellations() {
  EXPECT((co_await coro::collectAny(leaf(Leaf::Sleeps), leaf())).first == 1);
  EXPECT((co_await coro::co_awaitTry(coro::timeout(leaf(Leaf::Sleeps), 1ms)))
             .hasException<folly::FutureTimeout>());
  const folly::CancellationSource Stop;
  Stop.requestCancellation();
  co_return (co_await coro::co_awaitTry(coro::co_withCancellation(
                 Stop.getToken(), both(Leaf::Sleeps))))
      .hasException<folly::OperationCancelled>();
}

/// Both tasks outlive the co_await that they are made in.
static Job outliving() {
  Job Kept = co_await coro::co_invoke(
      [](Job Given) -> coro::Task<Job> { co_return std::move(Given); }, leaf());
  const folly::CancellationSource Stop;
  Stop.requestCancellation();
  co_await coro::co_awaitTry(
      coro::co_withCancellation(Stop.getToken(), coro::detachOnCancel(leaf())));
  co_return co_await std::move(Kept);
}

static Job hop(folly::Executor &Pool) {
  co_return co_await coro::co_withExecutor(&Pool, mix());
}

static coro::Task<> sleeper() {
  co_await coro::co_awaitTry(both(Leaf::Sleeps));
}

/// folly's executors wait for their tasks, so a shutdown cancels them.
static void shutDown() {
  folly::CPUThreadPoolExecutor Pool(2);
  coro::CancellableAsyncScope Scope;
  for (int Task = 0; Task < 8; ++Task)
    Scope.add(coro::co_withExecutor(&Pool, sleeper()));
  coro::blockingWait(Scope.cancelAndJoinAsync());
}

static int run(Job Root) {
  folly::ManualExecutor Executor;
  return coro::blockingWait(std::move(Root), &Executor);
}

int main() {
  folly::SingletonVault::singleton()->registrationComplete();
  scenario("mix", 50, [] { EXPECT(run(mix()) == 0); });
  scenario("exceptions", 100, [] { EXPECT(run(exceptions())); });
  scenario("outliving", 100, [] { EXPECT(run(outliving()) == 1); });
  uncounted([] { EXPECT(run(cancellations())); });
  uncounted([] {
    folly::CPUThreadPoolExecutor Pool(2);
    coro::blockingWait(coro::collectAll(hop(Pool), hop(Pool)));
  });
  uncounted(shutDown);
}
