// Whatever the sizes of the frames and the order of the calls, a chain that has
// made them once allocates no more.
// RUN: %run-levels %s

#include "jobs.h"

static Job chain(unsigned Sizes);

template <int Bytes> static Job link(unsigned Rest) {
  char Own[Bytes] = {};
  Own[Bytes - 1] = 1;
  asm volatile("" : : "r"(Own) : "memory");
  const int Below = Rest ? co_await chain(Rest) : 0;
  co_return Below + Own[Bytes - 1];
}

/// Each two bits of \p Sizes choose one frame.
static Job chain(unsigned Sizes) {
  static Job (*const volatile Links[])(unsigned) = {link<8>, link<100>,
                                                    link<700>, link<3000>};
  return Links[Sizes % 4](Sizes / 4);
}

static Job several(unsigned Seed) {
  for (int Call = 0; Call != 6; ++Call) {
    Seed = Seed * 1103515245 + 12345;
    const int Depth = 1 + static_cast<int>((Seed >> 8) % 7);
    const unsigned Top = 1U << (2 * Depth - 2);
    EXPECT(co_await chain(Top + (Seed >> 16) % Top) == Depth);
  }
  co_return 0;
}

int main() {
  for (unsigned Seed = 0; Seed != 300; ++Seed)
    EXPECT_SETTLES(0, co_await several(Seed));
}
