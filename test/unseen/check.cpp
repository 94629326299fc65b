// `check` reports a child on the frame stack that outlives its expression.
// RUN: %elide -O0 -fplugin-arg-must_elide-check %s -o %t.0
// RUN: %elide -O2 -fplugin-arg-must_elide-check %s -o %t.2
// RUN: %t.0 && %t.2
// RUN: not --crash %t.0 pointer 2>&1 | FileCheck %s --check-prefix=POINTER
// RUN: not --crash %t.2 pointer 2>&1 | FileCheck %s --check-prefix=POINTER
// RUN: not --crash %t.2 again 2>&1 | FileCheck %s --check-prefix=AGAIN
// RUN: not --crash %t.2 deep 2>&1 | FileCheck %s --check-prefix=DEEP
// RUN: not --crash %t.2 function 2>&1 | FileCheck %s --check-prefix=FUNCTION
// RUN: not --crash %t.2 second 2>&1 | FileCheck %s --check-prefix=SECOND
// RUN: not --crash %t.2 through 2>&1 | FileCheck %s --check-prefix=FORWARDER

#include "jobs.h"

#include <functional>

/// Says that it is awaited, but keeps a coroutine whose result is negative.
struct MUST_ELIDE_AWAITED Liar
    : TaskBase<TaskPromise<Liar, NoPolicy, GlobalFrame>> {
  using TaskBase::TaskBase;
  ~Liar() {
    if (Handle && Handle.promise().Value < 0)
      Handle = nullptr;
  }
};

static Liar give(int Value) { co_return Value; }
static Liar (*volatile Pointer)(int) = give;

static Liar down(int Depth, int Value) {
  if (!Depth)
    co_return Value;
  // DEEP: check.cpp:[[@LINE+1]]:{{.*}} 'down' gives up its place on the
  co_await down(Depth - 1, Value);
  co_return 0;
}

static Job run(char Which) {
  // POINTER: check.cpp:[[@LINE+1]]:{{.*}} 'Pointer' gives up its place on the
  co_await Pointer(Which == 'p' ? -1 : 1);
  // AGAIN: check.cpp:[[@LINE+1]]:{{.*}} before its coroutine is destroyed
  co_await Pointer(Which == 'a' ? -1 : 1);
  co_await down(3, Which == 'd' ? -1 : 1);
  const std::function<Liar(int)> Function = give;
  // FUNCTION: check.cpp:[[@LINE+1]]:{{.*}} before its coroutine is destroyed
  co_await Function(Which == 'f' ? -1 : 1);
  // SECOND: check.cpp:[[@LINE+1]]:{{.*}} before its coroutine is destroyed
  co_return co_await Pointer(0) + co_await Pointer(Which == 's' ? -1 : 0);
}

// It has no slot, and passes on the whole room.
static Liar passOn(int Value) { return Pointer(Value); }
static Liar (*volatile Forwarder)(int) = passOn;

static Job throughForwarder(int Value) {
  const long Before = Allocations;
  co_await Forwarder(1);
  // FORWARDER: check.cpp:[[@LINE+1]]:{{.*}} before its coroutine is destroyed
  co_await Forwarder(Value);
  co_return static_cast<int>(Allocations - Before);
}

int main(int Count, char **Arguments) {
  const char Which = Count > 1 ? *Arguments[1] : ' ';
  const Job Forwards = throughForwarder(Which == 't' ? -1 : 1);
  EXPECT(finish(Forwards) == 1);
  return finish(run(Which));
}
