// Each form of `never` calls the allocator, also when the cache has a block.
// RUN: %run-levels %s %recycle %option-never=Refused

#include "Inputs/recycling.h"

struct Refused : TaskBase<TaskPromise<Refused, NoPolicy, GlobalFrame>> {
  using TaskBase::TaskBase;
};

static Plain<GlobalFrame, ByArgument> chosen(std::coro_elision) { co_return 1; }
static Plain<> forwards() { return sized<8>(1); }

#define EXPECT_KEPT(...)                                                       \
  for (int Round = 0; Round != 2; ++Round) {                                   \
    const long Held = blocksHeld();                                            \
    EXPECT_ALLOCATIONS(1, EXPECT(complete(__VA_ARGS__) == 1));                 \
    EXPECT(blocksHeld() == Held);                                              \
  }

int main() {
  EXPECT_WARM(complete(forwards()); complete(chosen(std::coro_elision::may)));

  using Kept = Plain<GlobalFrame, Never>;
  Kept (*volatile Pointer)(int) = sized<8, Kept>;
  EXPECT_KEPT(sized<8, Kept>(1));
  EXPECT_KEPT(Pointer(1));
  EXPECT_KEPT(sized<8, Refused>(1));
  EXPECT_KEPT(chosen(std::coro_elision::never));
  EXPECT_KEPT(MUST_NOT_ELIDE(sized<8>(1)));
  EXPECT_KEPT(MUST_NOT_ELIDE(forwards()));
}
