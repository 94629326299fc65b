// A generator that yields its own elements keeps its frames on the frame stack.
// DEFINE: %{arguments} = -fplugin-arg-must_elide-awaited-arguments
// DEFINE: %{flags} = -fplugin-arg-must_elide-awaited=lib::Sequence \
// DEFINE:   %{arguments}=lib::ElementsOf \
// DEFINE:   %{arguments}=lib::Sequence::promise_type::yield_value \
// DEFINE:   -fplugin-arg-must_elide-frame-stack=all
// RUN: %run-levels %s %{flags}
// RUN: %elide -O2 %{flags} -fplugin-arg-must_elide-check %s -o %t && %t

#include "Inputs/nesting_generator.h"

#include <new>

static long Segments = 0, LiveSegments = 0;

void *operator new(size_t Bytes) {
  ++Segments;
  ++LiveSegments;
  return malloc(Bytes);
}
void operator delete(void *Segment) noexcept {
  --LiveSegments;
  free(Segment);
}
void operator delete(void *Segment, size_t) noexcept {
  operator delete(Segment);
}

/// The nodes of a full binary tree, in order.
static lib::Sequence<int> walk(int Depth) {
  if (Depth == 0)
    co_return;
  co_yield lib::ElementsOf(walk(Depth - 1));
  co_yield 1;
  co_yield lib::ElementsOf(walk(Depth - 1));
}

int main() {
  // Some 8,000 frames take a few segments.
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(walk(12)).sum(5000) == 4095));
  EXPECT(Segments > 0 && Segments <= 12 && LiveSegments == 0);

  // The root is destroyed at the walk's full depth.
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(walk(12)).sum(1) == 1));
  EXPECT(LiveSegments == 0);
}
