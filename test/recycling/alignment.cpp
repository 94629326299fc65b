// A frame has the alignment that it needs, in a block of any size.
// RUN: %run-levels %s %recycle=Aligned -Wno-coro-non-aligned-allocation-function
// RUN: %elide -O2 %s %recycle -fcoro-aligned-allocation -DGLOBAL -o %t && %t

#include "Inputs/recycling.h"

#include <stdint.h>

/// It is not told what the frame needs, and gives enough for any.
struct Generous {
#ifndef GLOBAL
  static void *operator new(size_t Bytes) {
    return aligned_alloc(4096, (Bytes + 4095) / 4096 * 4096);
  }
  static void operator delete(void *Frame) { free(Frame); }
#endif
};
using Aligned = Plain<Generous>;

template <int Alignment, int Bytes> [[gnu::noinline]] static Aligned holds() {
  alignas(Alignment) char Local[Bytes] = {};
  asm volatile("" : : "r"(Local) : "memory");
  co_await std::suspend_always();
  const volatile auto Address = reinterpret_cast<uintptr_t>(Local);
  co_return static_cast<int>(Address % Alignment);
}

template <int Alignment, int Bytes> static void check() {
  Aligned Tasks[5];
  for (Aligned &Task : Tasks)
    EXPECT(complete(Task = holds<Alignment, Bytes>()) == 0);
}

int main() {
  onThread([] {
    EXPECT_WARM(check<16, 8>(); check<32, 8>(); check<64, 200>());
    EXPECT_WARM(check<4096, 8>());
    check<128, 300000>();
  });
  EXPECT(Allocations == Releases && BytesAllocated == BytesReleased);
}
