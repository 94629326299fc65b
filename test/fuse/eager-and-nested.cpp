// A child that runs in its ramp, or that await_suspend resumes, leaves nothing
// in the frame unless it waits. It may wait or throw at any depth.
// RUN: %elide -O2 -fno-unroll-loops -S -emit-llvm %s -o - \
// RUN:   -Rpass=must-elide-fuse 2> %t | FileCheck %s
// RUN: FileCheck %s --check-prefix=REMARK < %t
// RUN: %run-levels %s

#include "protocols.h"

#include <initializer_list>

template <typename T> static T square(int N) { co_return (N * N); }
template <typename T> static T twice(int N) {
  co_return 2 * co_await square<T>(N);
}

// The only calls in these loops are boundaries, which are empty assembly.
// REMARK-DAG: 'square<Eager>' fused with 'twice<Eager>'
// REMARK-DAG: 'twice<Nested>' fused with 'mixNested'
// CHECK-LABEL: define {{.*}}mixEager{{.*}}.resume(
// CHECK: = mul
// CHECK-NOT: {{store|call [^"]*$}}
// CHECK: br i1 {{.*}} !llvm.loop
Job mixEager(int Count) {
  int Mixed = 0;
  for (int I = 0; I != Count; ++I)
    Mixed ^= co_await twice<Eager>(I);
  co_return Mixed;
}

// CHECK-LABEL: define {{.*}}mixNested{{.*}}.resume(
// CHECK: = mul
// CHECK-NOT: {{store|call [^"]*$}}
// CHECK: br i1 {{.*}} !llvm.loop
Job mixNested(int Count) {
  int Mixed = 0;
  for (int I = 0; I != Count; ++I)
    Mixed ^= co_await twice<Nested>(I);
  co_return Mixed;
}

/// Nothing is known of a frame once this has its handle. It may even resume it.
[[gnu::noinline]] static void schedule(std::coroutine_handle<> Waiting,
                                       bool AtOnce) noexcept {
  asm volatile("" : : : "memory");
  if (AtOnce)
    Waiting.resume();
  else
    Parked = Waiting;
}
struct Scheduled : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Waiting) const noexcept {
    schedule(Waiting, AtOnce);
  }
  bool AtOnce;
};

template <typename T, int Depth> static T seldom(int N) {
  if constexpr (Depth) {
    co_return 1 + co_await seldom<T, Depth - 1>(N);
  } else {
    if (N % 4 == 0)
      co_await Scheduled{{}, N % 8 == 0};
    co_return N;
  }
}

// REMARK-DAG: 'seldom<Eager, 3>' fused with 'sumSeldom<Eager>'
// REMARK-DAG: 'seldom<Nested, 3>' fused with 'sumSeldom<Nested>'
template <typename T> static Job sumSeldom(int Count) {
  int Sum = 0;
  for (int I = 0; I != Count; ++I)
    Sum += co_await seldom<T, 3>(I);
  co_return Sum;
}

template <typename T, int Depth> static T chain(int N, int Period) {
  if constexpr (Depth) {
    co_return 1 + co_await chain<T, Depth - 1>(N, Period);
  } else {
    if (N % Period == 0)
      co_await Park();
    if (N == 7)
      throw 7;
    co_return N;
  }
}

template <typename T> static Job sum(int Period) {
  int Sum = 0;
  for (int I = 0; I != 10; ++I) {
    try {
      Sum += co_await chain<T, 3>(I, Period);
    } catch (int Thrown) {
      Sum += 100 * Thrown;
    }
  }
  co_return Sum;
}

int main() {
  EXPECT(finish(mixEager(opaque(4))) == (2 ^ 8 ^ 18));
  EXPECT(finish(mixNested(opaque(4))) == (2 ^ 8 ^ 18));
  EXPECT(finish(sumSeldom<Eager>(opaque(20))) == 190 + 60);
  EXPECT(finish(sumSeldom<Nested>(opaque(20))) == 190 + 60);
  for (const int Period : {1, 3, 7, 100}) {
    EXPECT(finish(sum<Eager>(opaque(Period))) == 38 + 27 + 700);
    EXPECT(finish(sum<Nested>(opaque(Period))) == 38 + 27 + 700);
  }
}
