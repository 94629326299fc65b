// Coroutines on a cycle of calls nest, if no frame contains itself.
// RUN: %run-levels %s

#include "tasks.h"

int viaStack(int N);
Task<Always> inner(int N) { co_return N ? 1 + viaStack(N - 1) : 0; }
Task<Always> outer(int N) { co_return co_await inner(N); }
[[gnu::always_inline]] inline int viaStack(int N) { return outer(N).run(); }

Task<Never> viaHeap(int N);
Task<Always> below(int N) { co_return N ? 1 + co_await viaHeap(N - 1) : 0; }
Task<Never> viaHeap(int N) { co_return co_await below(N); }

// Only the optimiser finds this cycle, after the inliner has run.
Task<Never> viaPointer(int N);
int callThrough(int N) {
  Task<Never> (*Table[])(int) = {viaPointer, nullptr};
  return Table[N / (N + 1)](N).run();
}
Task<Always> hidden(int N) { co_return N ? 1 + callThrough(N - 1) : 0; }
Task<Never> viaPointer(int N) { co_return co_await hidden(N); }

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(viaStack(opaque(5)) == 5));
  EXPECT_ALLOCATIONS(6, EXPECT(viaHeap(opaque(5)).run() == 5));
  EXPECT_ALLOCATIONS(6, EXPECT(callThrough(opaque(5)) == 5));
}
