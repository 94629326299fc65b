// The awaited rule passes through a member call to its object.
// DEFINE: %{arguments} = -fplugin-arg-must_elide-awaited-arguments
// RUN: %run-levels %s -std=c++23 -fplugin-arg-must_elide-check \
// RUN:   %{arguments}=Job::named %{arguments}='Job::operator|'

#include "tasks.h"

#include <utility>

// NOLINTNEXTLINE(bugprone-crtp-constructor-accessibility)
template <typename Self> struct Options {
  MUST_ELIDE_AWAITED Self &&inherited() { return static_cast<Self &&>(*this); }
};

struct MUST_ELIDE_AWAITED Job : TaskBase<TaskPromise<Job, NoPolicy>>,
                                Options<Job> {
  using TaskBase::TaskBase;
  MUST_ELIDE_AWAITED Job on(int) &&;
  template <typename T> MUST_ELIDE_AWAITED Job &with(T) { return *this; }
  MUST_ELIDE_AWAITED Job plus(this Job Self, int N) {
    co_return N + co_await Self;
  }
  Job named() && { return std::move(*this); }
  Job operator|(int) && { return std::move(*this); }
  Job unmarked() && { return std::move(*this); }
};
Job Job::on(int) && { return std::move(*this); }

[[gnu::noinline]] static Job leaf() { co_return 1; }
static Job forwards() { return leaf().on(0); }

static Task<Always> run() {
  EXPECT_ALLOCATIONS(0, EXPECT(co_await leaf().on(0) == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(co_await (leaf().on)(0).with('a') == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(co_await leaf().inherited() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(co_await leaf().plus(2) == 3));
  EXPECT_ALLOCATIONS(0, EXPECT(co_await (leaf().named() | 0) == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(co_await forwards() == 1));

  EXPECT_ALLOCATIONS(1, co_await leaf().unmarked());
  EXPECT_ALLOCATIONS(1, co_await leaf().on(0).unmarked());
  EXPECT_ALLOCATIONS(1, Job Later = leaf().on(0); co_await Later);
  // The mark says nothing of the arguments.
  EXPECT_ALLOCATIONS(1, co_await leaf().with(leaf()));
  co_return 1;
}

int main() { EXPECT(run().run() == 1); }
