// A slot lasts until its block is left, whichever way control flows.
// RUN: %run-levels %s -fplugin-arg-must_elide-check
// RUN: %run-levels %s

#include "tasks.h"

using T = Task<Always>;
T leaf(int N) { co_return N; }

T ownerFirst() {
  T Owner;
  if (Owner = leaf(1); Owner.Handle)
    co_await leaf(0);
  switch (T Other = leaf(2); opaque(0)) {
  default:
    co_await leaf(0);
    co_return co_await Owner + co_await Other;
  }
}

int jumps(int N) {
  int Sum = 0;
  if (N & 1)
    goto inside;
  for (; N > 0; --N) {
    Sum += leaf(1).run();
  inside:
    Sum += leaf(10).run();
  }
  switch (Sum) {
  case 21:
    do {
      Sum += leaf(100).run();
      [[fallthrough]];
    default:
      Sum += leaf(1000).run();
    } while (false);
  }
  return Sum;
}

int handlers() try {
  T Unfinished = leaf(0);
  throw leaf(5).run();
} catch (int Thrown) {
  return Thrown + leaf(1).run();
}

int statementExpression() {
  T Value = __extension__({ leaf(3); });
  return leaf(4).run() + Value.run();
}

int main() {
  EXPECT(ownerFirst().run() == 3);
  EXPECT(jumps(opaque(2)) == 1022 && jumps(opaque(1)) == 1010);
  EXPECT(handlers() == 6);
  EXPECT(statementExpression() == 7);
  EXPECT(Allocations == 0);
}
