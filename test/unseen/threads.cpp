// A chain keeps its stack as it moves between threads, and children that run at
// once have one each.
// REQUIRES: compiler-rt
// RUN: %elide -O1 -fsanitize=thread %s -o %t && %t

#include "tasks.h"

#include <thread>

struct GlobalFrame {};
struct MUST_ELIDE_AWAITED Job
    : TaskBase<TaskPromise<Job, NoPolicy, GlobalFrame>> {
  using TaskBase::TaskBase;
};

static Job count(int Depth) {
  co_return Depth ? co_await count(Depth - 1) + co_await count(Depth - 1) : 1;
}
static Job (*volatile Hidden)(int) = count;

static Job inParallel(MUST_ELIDE_AWAITED Job Left,
                      MUST_ELIDE_AWAITED Job Right) {
  int Other = 0;
  std::thread Thread([&] { Other = Right.run(); });
  const int Own = Left.run();
  Thread.join();
  co_return Own + Other;
}

static Job split(int Depth) {
  if (!Depth)
    co_return co_await Hidden(6);
  co_return co_await inParallel(split(Depth - 1), split(Depth - 1));
}

int main() { EXPECT(split(3).run() == 8 * 64); }
