// The awaited rule, from attributes and from options.
// RUN: %run-levels %s -fplugin-arg-must_elide-check \
// RUN:   -fplugin-arg-must_elide-awaited=library::Lazy \
// RUN:   -fplugin-arg-must_elide-awaited-arguments=::library::all

#include "tasks.h"

#include <utility>

using A = AwaitedTask<>;
A leaf(int N) { co_return N; }
A both(MUST_ELIDE_AWAITED A Left, MUST_ELIDE_AWAITED A Right) {
  co_return co_await Left + co_await Right;
}
template <typename U> A wrap(MUST_ELIDE_AWAITED U Child);
template <typename U> A wrap(U Child) { co_return co_await Child; }
A forwardsBoth() { return both(leaf(1), leaf(2)); }
A forwardsNamed() {
  A Result = leaf(3);
  return Result;
}

struct Wrapper {
  explicit Wrapper(MUST_ELIDE_AWAITED A &&Child) : Child(std::move(Child)) {}
  auto operator co_await() const { return Child.operator co_await(); }
  A Child;
};

namespace library {
inline namespace v2 {
template <typename> struct Lazy : TaskBase<TaskPromise<Lazy<int>, NoPolicy>> {
  using TaskBase::TaskBase;
};
Lazy<int> one() { co_return 1; }
template <typename... Ts> Lazy<int> all(Ts... Children) {
  co_return (co_await Children + ...);
}
} // namespace v2
} // namespace library

template <typename> Task<Never> parent(bool Flag) {
  int Sum = co_await (Flag ? leaf(1) : (leaf(2)));
  Sum += co_await both(both(leaf(1), leaf(1)), leaf(1));
  Sum += co_await forwardsBoth() + co_await forwardsNamed();
  Sum += co_await Wrapper(wrap(leaf(4)));
  co_return Sum + co_await library::all(library::one(), leaf(1));
}

// This forwarder hands one task to code that may keep it.
A Kept;
void (*volatile Keep)(A) = [](A Task) { Kept = std::move(Task); };
A sometimesKeeps(bool Flag) {
  A Result = leaf(5);
  if (!Flag)
    return Result;
  Keep(std::move(Result));
  return leaf(0);
}
Task<Never> keeps() { co_return co_await sometimesKeeps(opaque(1)); }

int main() {
  EXPECT_ALLOCATIONS(1, EXPECT(parent<int>(opaque(1)).run() == 16));
  EXPECT_ALLOCATIONS(2, keeps().run());
  EXPECT(Kept.run() == 5);
}
