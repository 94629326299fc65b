// A descriptor moves its function off the alignment that it would have had. The
// low bits of the address are the same to the optimiser and to the program.
// RUN: %elide -O2 -c %s -o %t.o
// RUN: %run-linked %t.o

#include "jobs.h"

#include <stdint.h>

Job exported() { co_return 1; }
inline Job shared() { co_return 2; }
static Job local() { co_return 3; }
MUST_ELIDE_FRAME(256) Job bounded() { co_return 4; }
Job forwarder() { return exported(); }

template <Job (*Function)(), uintptr_t... Masks> static void compareBits() {
  const auto Known = reinterpret_cast<uintptr_t>(Function);
  const volatile uintptr_t Loaded = Known;
  (EXPECT((Known & Masks) == (Loaded & Masks)), ...);
}

template <Job (*Function)()> static void check(int Result) {
  compareBits<Function, 2, 4, 8, 16>();
  Job (*const volatile Pointer)() = Function;
  EXPECT(finish(Pointer()) == Result);
}

int main() {
  check<exported>(1);
  check<shared>(2);
  check<local>(3);
  check<bounded>(4);
  check<forwarder>(1);
}
