// A chain of asynchronous generators becomes one loop in its consumer, and runs
// as written where a stage waits or a guess is wrong.
// RUN: %elide -O2 -fno-unroll-loops -S -emit-llvm %s -o - \
// RUN:   -Rpass=must-elide-fuse 2> %t | FileCheck %s --implicit-check-not='define {{.*}}.stream'
// RUN: FileCheck %s --check-prefix=REMARK < %t
// RUN: %run-levels %s

#include "protocols.h"

#include <initializer_list>

static Stream upTo(int Count, int Period) {
  for (int I = 0; I != Count; ++I) {
    if (Period && I % Period == 0)
      co_await Park();
    co_yield I;
  }
}
static Stream scaled(Stream Source) {
  while (co_await Source.next())
    co_yield 1234 * Source.value();
}
static Stream odd(Stream Source) {
  while (co_await Source.next())
    if (Source.value() % 2)
      co_yield Source.value();
}
static Stream added(Stream Left, Stream Right) {
  while (co_await Left.next() && co_await Right.next())
    co_yield Left.value() + Right.value();
}
static Stream owning(int Count, int Period) {
  const Stream Source = upTo(Count, Period);
  while (co_await Source.next())
    co_yield Source.value() + 1;
}

// REMARK-DAG: 'upTo' fused with 'pipeline'
// REMARK-DAG: 'odd' fused with 'pipeline'
// REMARK-DAG: 'scaled' fused with 'pipeline'
// CHECK-LABEL: define {{.*}}pipeline{{.*}}.resume(
// CHECK: mul {{.*}}1234
Job pipeline(int Count, int Period) {
  int Sum = 0;
  const Stream All = scaled(odd(upTo(Count, Period)));
  while (co_await All.next())
    Sum += All.value();
  co_return Sum;
}

/// What awaiting the first value gives, and what is awaited for the rest.
struct Iterator {
  Stream::Next operator++() const { return {{}, Producer}; }

  std::coroutine_handle<StreamPromise> Producer;
};
struct Begin : Stream::Next {
  Iterator await_resume() const { return {Producer}; }
};

// CHECK-LABEL: define {{.*}}iterates{{.*}}.resume(
// CHECK-COUNT-2: mul {{.*}}1234
Job iterates(int Count, int Period) {
  int Sum = 0;
  const Stream All = scaled(upTo(Count, Period));
  for (const Iterator At = co_await Begin{All.next()}; !At.Producer.done();
       co_await ++At)
    Sum += At.Producer.promise().Value;
  co_return Sum;
}

static Job zipped(int Period) {
  int Sum = 0;
  const Stream All = added(owning(4, Period), odd(upTo(20, Period)));
  while (co_await All.next())
    Sum += All.value();
  co_return Sum;
}

/// Changes its mind about which stage feeds which.
static Job swapped(int Period) {
  int Sum = 0;
  const Stream First = scaled(upTo(6, Period));
  Stream Second = odd(upTo(6, Period));
  Stream Current;
  Current.Handle = First.Handle;
  for (int Round = 0; co_await Current.next(); ++Round) {
    Sum += Current.value();
    Current.Handle = Round % 2 ? First.Handle : Second.Handle;
  }
  Current.Handle = nullptr;
  co_return Sum;
}

int main() {
  for (const int Period : {0, 1, 2, 3}) {
    EXPECT_ALLOCATIONS(
        0, EXPECT(finish(MUST_ELIDE(pipeline(opaque(10), opaque(Period)))) ==
                  1234 * 25));
    EXPECT(finish(iterates(opaque(5), opaque(Period))) == 1234 * 10);
    EXPECT(finish(zipped(opaque(Period))) == 10 + 16);
    EXPECT(finish(swapped(opaque(Period))) == 1234 * 6 + 9);
  }
}
