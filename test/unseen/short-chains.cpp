// Where a frame stack cannot pay, a program does no worse than without it.
// RUN: %run-levels %s -fplugin-arg-must_elide-awaited-arguments=Both
// RUN: %elide -O2 -fplugin-arg-must_elide-awaited-arguments=Both \
// RUN:   -fplugin-arg-must_elide-check %s -o %t && %t

#include "jobs.h"

static Job descend(int Depth);
static Job (*const volatile Descend)(int) = descend;
static Job descend(int Depth) {
  co_return Depth ? 1 + co_await Descend(Depth - 1) : 0;
}

static Job leaf() { co_return 0; }
static Job (*const volatile Leaf)() = leaf;

static Job request(int Depth) { co_return co_await Descend(Depth); }
static Job callLeaf() { co_return co_await Leaf(); }

/// Runs its children at once.
struct Both : std::suspend_never {
  int await_resume() const { return Left.run() + Right.run(); }
  Job Left, Right;
};

static Job fork(int Depth) {
  co_return Depth ? co_await Both{{}, fork(Depth - 1), fork(Depth - 1)} : 1;
}

/// The same, with each frame on the heap.
static Job forkOnHeap(int Depth) {
  co_return Depth ? co_await Both{{},
                                  MUST_NOT_ELIDE(forkOnHeap(Depth - 1)),
                                  MUST_NOT_ELIDE(forkOnHeap(Depth - 1))}
                  : 1;
}

static long bytesFor(const Job &Root) {
  const long Before = BytesAllocated;
  finish(Root);
  return BytesAllocated - Before;
}

int main() {
  // The first segment holds a short chain, or just the frame of a leaf.
  EXPECT_ALLOCATIONS(1, EXPECT(finish(MUST_ELIDE(request(2))) == 2));
  EXPECT(bytesFor(MUST_ELIDE(callLeaf())) <= 96);

  EXPECT(bytesFor(MUST_ELIDE(fork(6))) <=
         bytesFor(MUST_ELIDE(forkOnHeap(6))) * 9 / 8);
  EXPECT(Allocations == Releases);
}
