// Forwarders that return calls to each other hand one slot round.
// RUN: %run-levels %s -fplugin-arg-must_elide-check
// RUN: %run-levels %s

#include "tasks.h"

using T = Task<Always>;
T small(int N) { co_return N; }
T large(int N) {
  volatile char Buffer[200] = {};
  co_await std::suspend_always();
  co_return N + Buffer[opaque(199)];
}

static T either(int N) { return N ? large(N) : small(N); }
static T down(int N) { return N > 1 ? down(N - 1) : either(N); }

// The optimiser removes the call that closes this cycle.
static bool never() { return false; }
static T odd(int N);
static T even(int N) { return never() ? odd(N) : small(N); }
static T odd(int N) { return N ? even(N) : large(N); }
Task<Never> parent() { co_return co_await even(opaque(4)); }

[[gnu::noinline]] void dirtyStack() {
  volatile char Bytes[4096];
  for (volatile char &Byte : Bytes)
    Byte = 1;
}
[[gnu::noinline]] int descend() {
  T Result = down(opaque(3));
  Result.run();
  return Result.run();
}

int main() {
  dirtyStack();
  EXPECT_ALLOCATIONS(0, EXPECT(descend() == 1));
  EXPECT_ALLOCATIONS(1, EXPECT(parent().run() == 4));
}
