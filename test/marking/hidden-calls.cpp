// Calls that are no part of any statement's expressions are decided too.
// RUN: %run-levels %s -fplugin-arg-must_elide-strict

#include "tasks.h"

#pragma clang diagnostic ignored "-Wvla"

static Task<Always> value(int N) { co_return N; }

struct Error {
  Error() = default;
  Error(const Error &, int N = value(1).run()) : N(N) {}
  int N = 0;
};

static size_t parameter(int N, char (*Rows)[value(N).run()]) {
  return sizeof *Rows;
}

template <typename T> static size_t generic(int N) {
  T Buffer[value(N).run()];
  return sizeof Buffer;
}

// NOLINTBEGIN(bugprone-sizeof-expression)
int main() {
  int Two = opaque(2);
  EXPECT_ALLOCATIONS(0, char Grid[value(Two).run()][value(3).run()];
                     decltype(Grid) Same; EXPECT(sizeof Same == 6));
  EXPECT_ALLOCATIONS(0, using Row = char[value(Two).run()]; Row A, B;
                     EXPECT(sizeof A + sizeof B == 4));
  EXPECT_ALLOCATIONS(0, EXPECT(sizeof(char[value(Two).run()]) == 2));
  EXPECT_ALLOCATIONS(0,
                     EXPECT(sizeof *(char (*)[value(Two).run()]) nullptr == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(parameter(Two, nullptr) == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(generic<char>(Two) + generic<short>(Two) == 6));
  // NOLINTNEXTLINE(misc-throw-by-value-catch-by-reference)
  EXPECT_ALLOCATIONS(
      0, try { throw Error(); } catch (Error Copy) { EXPECT(Copy.N == 1); });
}
// NOLINTEND(bugprone-sizeof-expression)
