// What has a slot, or what stock Clang elides, takes no block and leaves none.
// RUN: %run-levels %s %recycle %option-check
// RUN: %elide -O2 %s %recycle -DSTOCK_ELIDES -o %t && %t

#include "Inputs/recycling.h"

static Job child(int Value) { co_return Value; }
static Job parent(int Value) { co_return co_await child(Value) + 1; }
static Plain<> visible(int Value) { co_return Value; }

int main() {
  static must_elide_storage<512> Storage;
  EXPECT(MUST_ELIDE(parent(opaque(1))).run() == 2);
  EXPECT(MUST_ELIDE_IN(Storage, parent(opaque(1))).run() == 2);
  EXPECT(complete(sized<8, Plain<GlobalFrame, Always>>(1)) == 1);
#ifdef STOCK_ELIDES
  visible(opaque(1));
#endif
  EXPECT(Allocations == 0);

  Job (*volatile Pointer)(int) = parent;
  EXPECT_ALLOCATIONS(1, EXPECT(Pointer(1).run() == 2));
  Plain<> (*volatile Other)(int) = visible;
  EXPECT_WARM(EXPECT(Other(1).run() == 1));
}
