#include "library.h"

int main() {
  int One = opaque(1);
  EXPECT_ALLOCATIONS(0, EXPECT(inBothUnits(One).run() == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(elidesInLibrary(One) == 2));
  EXPECT_ALLOCATIONS(1, EXPECT(neverInLibrary(One).run() == 2));
  // Inlined across units, this is what the optimiser would most like to elide.
  EXPECT_ALLOCATIONS(1, Task<Never> Unused = neverInLibrary(One));
  EXPECT(Releases == Allocations);
}
