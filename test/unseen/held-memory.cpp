// A task keeps the segments that its loop needs, and none is very large.
// RUN: %run-levels %s

#include "jobs.h"

static Job descend(int Depth);
static Job (*const volatile Descend)(int) = descend;
static Job descend(int Depth) {
  co_return Depth ? 1 + co_await Descend(Depth - 1) : 0;
}

static Job large() {
  char Buffer[3000] = {};
  asm volatile("" : : "r"(Buffer) : "memory");
  co_await Park();
  co_return Buffer[0];
}
static Job (*const volatile Large)() = large;

static long heldBlocks() { return Allocations - Releases; }

static Job handshakeThenServe() {
  co_await Descend(100);
  EXPECT(heldBlocks() == 0);
  long Warm = 0;
  for (int Round = 0; Round != opaque(3); ++Round) {
    co_await Descend(100);
    Warm = Round ? Warm : Allocations;
  }
  co_return static_cast<int>(Allocations - Warm);
}

static Job handshakeThenSleep() {
  co_await Descend(100);
  const long Warm = Allocations;
  co_await Descend(100);
  EXPECT(Allocations == Warm);
  co_await Park();
  co_return static_cast<int>(heldBlocks());
}

/// Gives the bytes of the segment that replaces many small ones.
static Job replaceSegments() {
  co_await Descend(50000);
  const long Before = BytesAllocated;
  co_await Large();
  co_return static_cast<int>(BytesAllocated - Before);
}

int main() {
  EXPECT(finish(MUST_ELIDE(handshakeThenServe())) == 0);
  EXPECT(finish(MUST_ELIDE(handshakeThenSleep())) == 0);
  EXPECT(finish(MUST_ELIDE(replaceSegments())) <= (1 << 20) + 16);
  EXPECT(heldBlocks() == 0);
}
