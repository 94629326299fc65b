// The optimiser lets callers pass anything for a parameter that is not used.

#include "tasks.h"

struct GlobalFrame {};
struct MUST_ELIDE_AWAITED Job
    : TaskBase<TaskPromise<Job, NoPolicy, GlobalFrame>> {
  using TaskBase::TaskBase;
};

struct Service {
  [[gnu::noinline]] Job next(int Value);
};
Job Service::next(int Value) { co_return Value + 1; }

int main() { EXPECT(Service().next(opaque(1)).run() == 2); }
