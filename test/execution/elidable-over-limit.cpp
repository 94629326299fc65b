// A likely call that stock Clang elides by [[clang::coro_await_elidable]] does
// not allocate for being over awaited-limit. An unlikely one does, as there.
// REQUIRES: llvm-22
// RUN: %elide -O2 %s -o %t && %t

#include "tasks.h"

struct [[clang::coro_await_elidable]] MUST_ELIDE_AWAITED Elidable
    : TaskBase<TaskPromise<Elidable, NoPolicy>> {
  using TaskBase::TaskBase;
};

static Elidable small() { co_return 1; }

[[gnu::noinline]] static Elidable large() {
  char Buffer[10000] = {1};
  asm volatile("" : : "r"(Buffer) : "memory");
  co_return co_await small() + Buffer[0];
}

static Elidable likely() { co_return co_await large(); }

static Elidable unlikely() {
  if (opaque(1)) [[unlikely]]
    co_return co_await large();
  co_return 0;
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(likely()).run() == 2));
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_ELIDE(unlikely()).run() == 2));
}
