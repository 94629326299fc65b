// Children that are live together never share bytes, whatever runs when.
// RUN: %run-levels %s
// RUN: %elide -O1 -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: %elide -O2 -std=c++23 %s -o %t && %t

#include "jobs.h"

/// Each level checks that its frame has survived the levels below.
static Job deep(int Depth, int Mark) {
  volatile int Own[8];
  for (volatile int &Word : Own)
    Word = Mark + Depth;
  int Below = 0;
  if (Depth)
    Below = co_await deep(Depth - 1, Mark);
  else
    co_await Park();
  for (const volatile int &Word : Own)
    EXPECT(Word == Mark + Depth);
  co_return Below + 1;
}
static Job (*volatile Hidden)(int, int) = deep;
static Job inSlot(int Depth, int Mark) {
  co_return co_await Hidden(Depth, Mark);
}
static Job forwarded(int Depth, int Mark) { return Hidden(Depth, Mark); }

/// Takes all three to their full depth before any of them goes on.
static Job interleave(MUST_ELIDE_AWAITED Job A, MUST_ELIDE_AWAITED Job B,
                      MUST_ELIDE_AWAITED Job C) {
  const Job *All[] = {&A, &B, &C};
  std::coroutine_handle<> Leaves[3];
  for (int I = 0; I != 3; ++I) {
    All[I]->Handle.resume();
    Leaves[I] = Parked;
  }
  Parked = nullptr;
  int Sum = 0;
  for (int I = 0; I != 3; ++I) {
    Leaves[I].resume();
    Sum += All[I]->Handle.promise().result();
  }
  co_return Sum;
}

/// Its await ends while the child is still at its full depth.
struct Started : std::suspend_never {
  explicit Started(MUST_ELIDE_AWAITED const Job &Child) {
    Child.Handle.resume();
    Leaf = Parked;
    Parked = nullptr;
  }
  Started(const Started &) = delete;
  ~Started() { Leaf.resume(); }
  static int await_resume() { return 100; }

  std::coroutine_handle<> Leaf;
};

/// It holds only one of these frames, so each may have its room.
static Job picks(int Depth) {
  if (Depth == 0)
    return Hidden(0, 10);
  if (Depth == 1) {
    Job One = Hidden(1, 20);
    return One;
  }
  Job Other = Hidden(Depth, 30);
  return Other;
}

/// It holds both, so they cannot.
static Job picksLater(bool First) {
  Job One = Hidden(1, 10);
  Job Other = Hidden(2, 20);
  if (First)
    return One;
  return Other;
}
static Job awaitsBothPicks() {
  const int First = co_await picksLater(opaque(1));
  co_return (10 * First) + co_await picksLater(opaque(0));
}

int main() {
  for (int Depth = 0; Depth != 3; ++Depth)
    EXPECT_SETTLES(Depth + 1, co_await picks(Depth));
  EXPECT(finish(awaitsBothPicks()) == 23);
  EXPECT_SETTLES(
      12, co_await interleave(Hidden(2, 10), Hidden(3, 20), Hidden(4, 30)));
  EXPECT_SETTLES(
      12, co_await interleave(inSlot(2, 10), forwarded(3, 20), Hidden(4, 30)));
  EXPECT_SETTLES(
      12, co_await interleave(forwarded(2, 10), Hidden(3, 20), inSlot(4, 30)));
  EXPECT_SETTLES(9, co_await inSlot(1, 10) + co_await Hidden(2, 20) +
                        co_await forwarded(3, 30));
  EXPECT_SETTLES(105, co_await Started(Hidden(3, 10)) + co_await Hidden(4, 20));
  EXPECT_SETTLES(4, co_await Hidden(co_await Hidden(2, 10), 20));
  EXPECT_SETTLES(3,
                 opaque(0) ? co_await Hidden(1, 10) : co_await Hidden(2, 20));
}
