// Stock LLVM can still elide a `may` call to a coroutine that has fused its
// children, and releases the frame where it does not.
// RUN: %run-levels %s

#include "tasks.h"

static AwaitedTask<> leaf(int N) { co_return N; }
static Task<May> parent(int N) { co_return co_await leaf(N); }

int main() {
  EXPECT(parent(opaque(1)).run() == 1);
  EXPECT(Allocations == Releases);
}
