// An ordinary call to a function that has an entry does all that it did.
// RUN: %run-levels %s -fplugin-arg-must_elide-frame-stack=all
// RUN: %elide -O2 -g -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: %elide -O2 -S -emit-llvm %s -o - | FileCheck %s

#include "jobs.h"

#include <exception>

// NOLINTBEGIN(misc-use-internal-linkage): other units could call these.

// CHECK-LABEL: define {{.*}} @_Z5plaini(
// CHECK-NEXT:    [[FRAME:%.*]] = {{.*}}call
// CHECK-NEXT:    call {{.*}} @_Z5plaini.entry({{.*}} inttoptr (i{{..}} 1 to ptr), ptr {{.*}}[[FRAME]])
Job plain(int Value) { co_return Value; }

static Job (*const volatile Plain)(int) = plain;
Job lends(int Value) { co_return 1 + co_await Plain(Value); }

// CHECK-LABEL: define {{.*}} @_Z5quieti(
// CHECK-NEXT:    invoke
// CHECK:         call {{.*}} @_Z5quieti.entry(
Job quiet(int Value) noexcept { co_return Value; }

struct ThrowsOnMove {
  ThrowsOnMove() = default;
  // NOLINTNEXTLINE(*-noexcept-move-*,bugprone-exception-escape)
  ThrowsOnMove(ThrowsOnMove &&) {
    if (opaque(1))
      throw 1;
  }
};
Job failsInRamp(ThrowsOnMove) { co_return 0; }

static int Counted;
/// Its allocator does more than call another.
struct Counting {
  static void *operator new(size_t Bytes) {
    ++Counted;
    return ::operator new(Bytes);
  }
  static void operator delete(void *Frame, size_t Bytes) {
    --Counted;
    ::operator delete(Frame, Bytes);
  }
};
struct MUST_ELIDE_AWAITED Own : TaskBase<TaskPromise<Own, NoPolicy, Counting>> {
  using TaskBase::TaskBase;
};
Own counted(int Value) { co_return Value; }

// NOLINTEND(misc-use-internal-linkage)

/// Hides the callee, so that the frame is on the heap.
template <typename Function> static Function *hidden(Function *Known) {
  Function *const volatile Unknown = Known;
  return Unknown;
}

int main() {
  EXPECT(finish(hidden(plain)(1)) == 1 && Allocations == 1);
  EXPECT(finish(hidden(lends)(1)) == 2 && Allocations == 3);
  EXPECT(finish(hidden(quiet)(1)) == 1 && Allocations == 4);
  hidden(lends)(1);
  {
    const Own Started = hidden(counted)(1);
    EXPECT(Counted == 1);
  }
  EXPECT(Counted == 0);

  int Caught = 0;
  try {
    hidden(failsInRamp)({});
  } catch (int) {
    ++Caught;
  }
  try {
    FailAfter = Allocations;
    hidden(plain)(1);
  } catch (const std::bad_alloc &) {
    ++Caught;
  }
  EXPECT(Caught == 2 && Allocations == Releases);
  EXPECT(BytesAllocated == BytesReleased);

  std::set_terminate([] { _Exit(0); });
  FailAfter = Allocations;
  hidden(quiet)(1);
  return 1;
}
