// Which step decides, and what the policy can see.
// RUN: %run-levels %s

#include "tasks.h"

#include <string_view>

using enum std::coro_elision;

struct BySize : Never {
  using Never::must_elide;
  static consteval std::coro_elision must_elide(unsigned char N) {
    return N < 10 ? always : may;
  }
};
struct ByName : Never {
  using Never::must_elide;
  static constexpr std::coro_elision must_elide(std::string_view Name,
                                                const int &) {
    return Name == "hot" ? always : may;
  }
};
struct BodyIllFormed : Always {
  using Always::must_elide;
  template <typename U> static constexpr std::coro_elision must_elide(U Value) {
    return Value.Choice;
  }
};
struct Options {
  std::coro_elision Choice;
};

Task<BySize> sized(unsigned char N) { co_return N; }
Task<ByName> named(std::string_view, int N) { co_return N; }
template <typename U> Task<BodyIllFormed> anything(U) { co_return 1; }
Task<BodyIllFormed> braced(Options) { co_return 1; }
Task<ByArgument> chosen(int N, const std::coro_elision & = always) {
  co_return N;
}

int main() {
  EXPECT_ALLOCATIONS(0, sized(9).run());
  EXPECT_ALLOCATIONS(1, sized(10).run());
  EXPECT_ALLOCATIONS(1, sized(opaque(9)).run());
  EXPECT_ALLOCATIONS(0, named("hot", opaque(1)).run());
  EXPECT_ALLOCATIONS(1, named("cold", 1).run());
  EXPECT_ALLOCATIONS(0, anything(1).run(), anything(2).run());
  EXPECT_ALLOCATIONS(1, braced({never}).run());

  int Evaluated = 0;
  constexpr std::coro_elision Choice = never;
  EXPECT_ALLOCATIONS(0, EXPECT(chosen(++Evaluated).run() == 1));
  EXPECT_ALLOCATIONS(1, chosen(1, Choice).run());
  EXPECT_ALLOCATIONS(0, MUST_ELIDE(chosen(1, never)).run());
  EXPECT_ALLOCATIONS(1, MUST_NOT_ELIDE(chosen(1)).run());
}
