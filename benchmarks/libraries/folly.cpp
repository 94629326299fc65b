// options: awaited=folly::coro::Task always=folly::coro::AsyncGenerator

#include "Chain.h"

#include <folly/coro/AsyncGenerator.h>
#include <folly/coro/BlockingWait.h>
#include <folly/coro/Task.h>

using Task = folly::coro::Task<long>;
using Stream = folly::coro::AsyncGenerator<long>;

static Stream upTo(long Count) {
  for (long I = 0; I != Count; ++I)
    co_yield opaque(I);
}
static Stream scaled(Stream Source) {
  while (auto Value = co_await Source.next())
    co_yield 3 * *Value;
}

static Task drainOne(long Count) {
  long Sum = 0;
  Stream All = upTo(Count);
  while (auto Value = co_await All.next())
    Sum += *Value;
  co_return Sum;
}
static Task drainTwo(long Count) {
  long Sum = 0;
  Stream All = scaled(upTo(Count));
  while (auto Value = co_await All.next())
    Sum += *Value;
  co_return Sum;
}

int main() {
  using folly::coro::blockingWait;
  countChains("Task", [](long Rounds) {
    return blockingWait(repeat<Task, Task>(Rounds));
  });
  const long Count = opaque(20'000);
  count("one AsyncGenerator", Count,
        [Count] { return blockingWait(drainOne(Count)); });
  count("two in a row", Count,
        [Count] { return blockingWait(drainTwo(Count)); });
}
