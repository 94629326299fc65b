// A call whose segment cannot be had fails as it would have, and leaks nothing.
// RUN: %run-levels %s -fplugin-arg-must_elide-frame-stack=all

#include "jobs.h"

static int Alive;

struct Witness {
  Witness() { ++Alive; }
  Witness(const Witness &) { ++Alive; }
  ~Witness() { --Alive; }
};
/// The callee destroys such an argument.
struct [[clang::trivial_abi]] InRegister {
  InRegister() { ++Alive; }
  InRegister(const InRegister &) { ++Alive; }
  ~InRegister() { --Alive; }
};

template <typename Argument> static Job deep(int Depth, Argument) {
  static Job (*volatile Hidden)(int, Argument) = deep;
  if (!Depth)
    co_return 0;
  if (Depth % 2)
    co_return 1 + co_await Hidden(Depth - 1, {});
  co_return 1 + co_await deep<Argument>(Depth - 1, {});
}

static Job promisesNotToThrow(int Depth) noexcept {
  co_return Depth ? 1 + co_await promisesNotToThrow(Depth - 1) : 0;
}

/// How many of the calls threw, when each allocation failed in turn.
template <typename Call> static int failEach(Call Start) {
  int Thrown = 0;
  for (int Good = 1; Good != 5; ++Good) {
    FailAfter = Allocations + Good;
    try {
      EXPECT(finish(Start()) == 200);
    } catch (const std::bad_alloc &) {
      ++Thrown;
    }
    EXPECT(FailAfter == -1 && Alive == 0 && Allocations == Releases);
  }
  return Thrown;
}

int main() {
  EXPECT(failEach([] { return deep(200, Witness()); }) == 4);
  // These make the ordinary call instead, whose allocation succeeds.
  EXPECT(failEach([] { return deep(200, InRegister()); }) == 0);
  EXPECT(failEach([] { return promisesNotToThrow(200); }) == 0);
}
