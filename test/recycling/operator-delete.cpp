// Blocks go to the form of operator delete that the unit's frames would go to.
// RUN: %elide -O1 %s %recycle -fsized-deallocation -o %t && %t
// RUN: %elide -O1 %s %recycle -fno-sized-deallocation -S -emit-llvm -o - \
// RUN:   -DNO_REPLACEMENT | FileCheck %s --implicit-check-not='@_ZdlPv{{[jm]}}'
// CHECK: call void @_ZdlPv(

#ifdef NO_REPLACEMENT
#include "../unseen/Inputs/freestanding.h"

Routine any() { co_return; }
#else
#include "Inputs/recycling.h"

int main() {
  onThread(burst<3, 1001>);
  EXPECT(BytesAllocated > 3003 && BytesAllocated == BytesReleased);
}
#endif
