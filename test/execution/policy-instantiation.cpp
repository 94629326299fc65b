// What a policy instantiates may fail, with the same answer for each call.
// RUN: %elide -Werror %s -o %t && %t

#include "tasks.h"

#include <vector>

using enum std::coro_elision;

template <int N> struct Endless {
  static constexpr int Value = Endless<N + 1>::Value;
};
struct Runaway : Always {
  using Always::must_elide;
  template <typename U> static constexpr std::coro_elision must_elide(U) {
    return Endless<sizeof(U)>::Value ? never : may;
  }
};
struct Asserts : Always {
  using Always::must_elide;
  template <typename U> static constexpr auto must_elide(U) {
    static_assert(sizeof(U) == 0);
    return never;
  }
};
struct ByLength {
  static constexpr auto must_elide(const std::vector<int> &Values) {
    return Values.size() == 2 ? always : never;
  }
};

template <typename Policy> Task<Policy> with(int) { co_return 1; }
Task<ByLength> sized(std::vector<int>) { co_return 1; }

int main() {
  EXPECT_ALLOCATIONS(0, with<Runaway>(1).run(), with<Runaway>(2).run());
  EXPECT_ALLOCATIONS(0, with<Asserts>(1).run(), with<Asserts>(2).run());
  EXPECT_ALLOCATIONS(0, sized({1, 2}).run());
  EXPECT_ALLOCATIONS(1, sized({1}).run());
}
