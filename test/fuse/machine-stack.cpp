// Arguments in memory and spilled values count towards the stack that fused
// parents may hold.
// RUN: %run-levels %s

#include "tasks.h"

#include <array>
#include <utility>

static char *Top;
static long Deepest;

[[gnu::noinline]] static void measure() {
  const long Depth = Top - static_cast<char *>(__builtin_frame_address(0));
  Deepest = Depth > Deepest ? Depth : Deepest;
}

using Block = std::array<char, 16 << 10>;
static Block Shared;
[[gnu::noinline]] int takes(Block Copy) {
  asm volatile("" : : "r"(&Copy) : "memory");
  return Copy[0];
}

template <int Level> [[gnu::noinline]] static AwaitedTask<Always> copies() {
  const int Own = takes(Shared);
  measure();
  if constexpr (Level == 0)
    co_return Own;
  else
    co_return Own + co_await copies<Level - 1>();
}

static volatile double Number;
[[gnu::always_inline]] static inline void keep(double Value) { Number = Value; }

template <int... Index>
[[gnu::always_inline]] static inline void
spill(std::integer_sequence<int, Index...>) {
  const double Live[] = {(static_cast<void>(Index), Number)...};
  measure();
  (keep(Live[Index]), ...);
}

template <int Level> [[gnu::noinline]] static AwaitedTask<Always> spills() {
  spill(std::make_integer_sequence<int, 64>());
  if constexpr (Level == 0)
    co_return 0;
  else
    co_return co_await spills<Level - 1>();
}

[[gnu::noinline]] static long stackOf(const AwaitedTask<Always> &Root) {
  Top = static_cast<char *>(__builtin_frame_address(0));
  Deepest = 0;
  Root.run();
  return Deepest;
}

int main() {
  EXPECT(stackOf(copies<4>()) <= stackOf(copies<0>()) + 4096);
  EXPECT(stackOf(spills<16>()) <= stackOf(spills<0>()) + 4096);
}
