// A coroutine that awaits itself guesses where the next frame lies. The result
// is the same wherever that is.
// RUN: %run-levels %s
// RUN: %elide -O2 -g -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: %elide -O2 -S -emit-llvm %s -o - \
// RUN:   | llvm-extract --rfunc='halves.*(resume|step)' -S | FileCheck %s

#include "jobs.h"

// CHECK-DAG: getelementptr {{.*}}i8, ptr %{{.*}}, i64 -[[#STRIDE:]]
// CHECK-DAG: getelementptr {{.*}}i8, ptr %{{.*}}, i64 [[#mul(STRIDE, 2)]]
// CHECK-DAG: call void @llvm.sideeffect()
static Job halves(int From, int To) {
  if (To - From == 1)
    co_return From;
  const int Middle = (From + To) / 2;
  const int Left = co_await halves(From, Middle);
  co_return Left + co_await halves(Middle, To);
}

// The second child lies two frames from its parent.
static Job together(int Depth) {
  co_return Depth ? co_await together(Depth - 1) + co_await together(Depth - 1)
                  : 1;
}

// At times a frame of another size lies between two of these.
static Job spaced(int Depth);
static Job spacer(int Depth) {
  volatile char Gap[40];
  Gap[39] = 1;
  const int Below = co_await spaced(Depth);
  co_return Below + Gap[39];
}
static Job spaced(int Depth) {
  if (!Depth)
    co_await Park();
  else if (Depth % 3)
    co_return 1 + co_await spaced(Depth - 1);
  co_return Depth ? co_await spacer(Depth - 1) : 0;
}

// Some of these frames are on the heap, and some exceptions pass a level.
static Job mixed(int Depth) {
  if (!Depth)
    throw 0;
  try {
    if (Depth % 5 == 0)
      co_return 1 + co_await MUST_NOT_ELIDE(mixed(Depth - 1));
    co_return 1 + co_await mixed(Depth - 1);
  } catch (const int Levels) {
    if (Levels < 3)
      throw Levels + 1;
  }
  co_return 4;
}

// It has a loop of its own.
static Job sums(int Depth) {
  int Sum = 0;
  for (int Term = 0; Term != Depth; ++Term)
    Sum += opaque(1);
  co_return Depth ? Sum + co_await sums(Depth - 1) : 0;
}

int main() {
  for (int Depth = 4; Depth != 200; ++Depth) {
    EXPECT(finish(halves(0, Depth)) == Depth * (Depth - 1) / 2);
    EXPECT(finish(together(Depth % 9)) == 1 << (Depth % 9));
    EXPECT(finish(spaced(Depth)) == Depth);
    EXPECT(finish(mixed(Depth)) == Depth);
    EXPECT(finish(sums(Depth)) == Depth * (Depth + 1) / 2);
  }
  EXPECT(Allocations == Releases);
}
