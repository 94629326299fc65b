// A macro around a forwarder applies to the calls that it returns, wrapped or
// not.
// RUN: %run-levels %s

#include "tasks.h"

#include <optional>

template <typename Policy> [[gnu::noinline]] static Task<Policy> leaf() {
  co_return 1;
}
template <typename Policy> struct Box {
  Task<Policy> Inner;
};
template <typename Policy> static Box<Policy> boxed() {
  return {leaf<Policy>()};
}
template <typename Policy> static std::optional<Box<Policy>> nested() {
  return boxed<Policy>();
}

static Task<Never> owner(Task<Never> Child) { co_return co_await Child; }
static Task<Never> handsOn() { return owner(leaf<Never>()); }

int main() {
  EXPECT_ALLOCATIONS(0, MUST_ELIDE(boxed<NoPolicy>()).Inner.run());
  EXPECT_ALLOCATIONS(0, MUST_ELIDE(nested<Never>())->Inner.run());
  EXPECT_ALLOCATIONS(1, MUST_NOT_ELIDE(nested<Always>())->Inner.run());
  EXPECT_ALLOCATIONS(1, nested<Never>()->Inner.run());
  // As in MUST_ELIDE(owner(leaf())), the argument keeps its own policy.
  EXPECT_ALLOCATIONS(1, MUST_ELIDE(handsOn()).run());
}
