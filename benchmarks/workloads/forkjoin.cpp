// Sums a range by halving it. Both halves exist before either runs, so they
// cannot follow one another on a stack. An operation is one call.

#include "Task.h"

constexpr Value Numbers = 4'096;

namespace {

/// Runs two tasks that never wait, as a scheduler does if neither is stolen.
struct Join : std::suspend_never {
  Value await_resume() const {
    Low.start();
    High.start();
    return Low.result() + High.result();
  }

  Task Low, High;
};

} // namespace

static Join forkBoth(AWAITED_ARGUMENT Task Low, AWAITED_ARGUMENT Task High) {
  return {{}, std::move(Low), std::move(High)};
}

static Task sum(Value First, Value Count) {
  if (opaque(Count) == 1)
    co_return work(First);
  const Value Half = Count / 2;
  co_return co_await forkBoth(sum(First, Half), sum(First + Half, Half));
}

Outcome runWorkload() {
  return {runToEnd(sum(0, opaque(Numbers))), (2 * Numbers) - 1};
}
