// The owner of a stack that awaits in a loop merges its segments.
// RUN: %elide -O1 %s -o %t && %t
// RUN: %elide -O2 %s -o %t && %t
// RUN: %elide -O2 -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: %elide -O2 -fno-exceptions %s -o %t && %t

#include "jobs.h"

static Job descend(int Depth);
static Job (*const volatile Descend)(int) = descend;
static Job descend(int Depth) {
  if (Depth)
    co_return 1 + co_await Descend(Depth - 1);
  co_await Park();
  co_return 0;
}

static long held() { return Allocations - Releases; }

/// Gives the blocks that its stack takes in the end.
static Job repeat(int Rounds) {
  const long Before = held();
  for (int Round = 0; Round != Rounds; ++Round)
    EXPECT(co_await Descend(8) == 8);
  co_return static_cast<int>(held() - Before);
}

static Job warmUpFirst() {
  co_await Descend(8);
  const long Warm = Allocations;
  for (int Round = 0; Round != opaque(3); ++Round)
    co_await Descend(8);
  co_return static_cast<int>(Allocations - Warm);
}

static Job once() {
  const long Before = Releases;
  co_await Descend(8);
  co_return static_cast<int>(Releases - Before);
}

int main() {
  EXPECT(finish(repeat(opaque(3))) == 1);
  EXPECT(finish(warmUpFirst()) == 0);
  EXPECT(finish(once()) == 0);

  // Cancellation passes the end of the await too, and allocates nothing.
  long Before = 0;
  {
    const Job Cancelled = repeat(opaque(3));
    Cancelled.Handle.resume();
    Before = Allocations;
  }
  EXPECT(Allocations == Before);

#if __cpp_exceptions
  // No call fails for want of the merged segment.
  {
    const Job Starved = repeat(opaque(3));
    Starved.Handle.resume();
    FailAfter = Allocations;
    while (!Starved.Handle.done())
      Parked.resume();
    EXPECT(FailAfter == -1 && Starved.Handle.promise().result() == 1);
  }
#endif
  EXPECT(held() == 0 && BytesAllocated == BytesReleased);
}
