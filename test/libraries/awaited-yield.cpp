// The awaited rule passes through co_yield to an argument of yield_value.
// DEFINE: %{arguments} = -fplugin-arg-must_elide-awaited-arguments
// RUN: %run-levels %s -fplugin-arg-must_elide-check \
// RUN:   -fplugin-arg-must_elide-awaited=lib::Sequence \
// RUN:   %{arguments}=lib::ElementsOf \
// RUN:   %{arguments}=lib::Sequence::promise_type::yield_value

#include "Inputs/nesting_generator.h"

using lib::ElementsOf;
using Numbers = lib::Sequence<int>;

[[gnu::noinline]] static Numbers pair(int N) {
  co_yield N;
  co_yield N;
}

template <typename T> static lib::Sequence<T> nested() {
  co_yield ElementsOf(pair(1));
  co_yield ElementsOf{pair(10)};
}

static Numbers named() {
  Numbers Later = pair(1);
  co_yield ElementsOf(std::move(Later));
}

/// Its promise takes a task that is marked, and one that is not.
struct Runner : UniqueCoroutine<struct RunnerPromise> {
  using promise_type = RunnerPromise;
  using UniqueCoroutine::UniqueCoroutine;
};
struct RunnerPromise : GeneratorPromise<Runner, Always> {
  Runner get_return_object() {
    return Runner(std::coroutine_handle<RunnerPromise>::from_promise(*this));
  }
  AwaitedTask<> yield_value(MUST_ELIDE_AWAITED AwaitedTask<> Work) {
    return Work;
  }
  AwaitedTask<May> yield_value(AwaitedTask<May> Work) { return Work; }
};

template <typename Policy> [[gnu::noinline]] static AwaitedTask<Policy> leaf() {
  co_return 1;
}

static Runner yieldsTasks() {
  EXPECT_ALLOCATIONS(0, EXPECT((co_yield leaf<NoPolicy>()) == 1));
  EXPECT_ALLOCATIONS(1, EXPECT((co_yield leaf<May>()) == 1));
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(nested<int>()).sum(9) == 22));
  // The parent is destroyed while its child is suspended.
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(nested<int>()).sum(3) == 12));
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_ELIDE(named()).sum(9) == 2));

  Runner Yields = yieldsTasks();
  Yields.Handle.resume();
  EXPECT(Yields.Handle.done());
}
