// always= and never= give a policy to the coroutines that return a class.
// DEFINE: %{option} = -fplugin-arg-must_elide
// DEFINE: %{flags} = %{option}-always=Generator %{option}-always=Plain \
// DEFINE:   %{option}-never=Pinned %{option}-never=Insists
// RUN: %run-levels %s %{flags}
// RUN: %elide %{flags} -c %s -o %t.o -Rpass=must-elide \
// RUN:   -Rpass-missed=must-elide 2>&1 | FileCheck %s
// CHECK-DAG: 'plain' elided: {{.*}} decided by always=
// CHECK-DAG: 'forwards' elided: {{.*}} decided by always=
// CHECK-DAG: 'pinned' not elided in 'main': never= names its type

#include "tasks.h"

template <typename Self, typename Policy>
using Base = TaskBase<TaskPromise<Self, Policy>>;

struct Plain : Base<Plain, NoPolicy> {
  using Base<Plain, NoPolicy>::TaskBase;
};
struct MUST_ELIDE_AWAITED Pinned : Base<Pinned, May> {
  using Base<Pinned, May>::TaskBase;
};
struct Insists : Base<Insists, Always> {
  using Base<Insists, Always>::TaskBase;
};

static Plain plain() { co_return 1; }
static Plain forwards() { return plain(); }
static Pinned pinned() { co_return 2; }
static Plain awaitsPinned() { co_return co_await pinned(); }
static Insists insists() { co_return 3; }

template <typename Policy, typename... Ts> static Generator<Policy> one(Ts...) {
  co_yield 1;
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(plain().run() + forwards().run() == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(*one<NoPolicy>().begin() == 1));
  EXPECT_ALLOCATIONS(1, EXPECT(pinned().run() == 2));

  // The options come after the macros and the promise's own policy,
  EXPECT_ALLOCATIONS(1, MUST_NOT_ELIDE(plain()).run());
  EXPECT_ALLOCATIONS(0, MUST_ELIDE(pinned()).run());
  EXPECT_ALLOCATIONS(1, one<Never>().begin());
  EXPECT_ALLOCATIONS(0, insists().run());
  EXPECT_ALLOCATIONS(1, one<ByArgument>(std::coro_elision::never).begin());
  EXPECT_ALLOCATIONS(0, one<ByArgument>(std::coro_elision::may).begin());
  // and before the awaited rule.
  EXPECT_ALLOCATIONS(1, EXPECT(awaitsPinned().run() == 2));

  // never= also holds for a call through a pointer.
  Pinned (*Pointer)() = pinned;
  EXPECT_ALLOCATIONS(1, Pointer().run());
}
