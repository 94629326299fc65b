// A plain function that returns a call takes the frame from its caller.
// RUN: %run-levels %s -fplugin-arg-must_elide-check
// RUN: %run-levels %s

#include "tasks.h"

#include <functional>
#include <optional>

using T = Task<Always>;
T leaf(int N) { co_return N; }
T sum(T Left, T Right) { co_return co_await Left + co_await Right; }

T later(int N);
T either(int N) { return N < 0 ? sum(leaf(N), leaf(N)) : later(N); }
T named(int N) {
  T Result = leaf(N);
  return Result;
}
T countdown(int N, ...) {
  if (N)
    return countdown(N - 1, N, N);
  return leaf(7);
}
std::optional<T> wrapped(int N) { return leaf(N); }
[[gnu::always_inline]] inline T inlined() { return leaf(1); }

Task<NoPolicy> unmarked() { co_return 2; }
Task<NoPolicy> plain() { return unmarked(); }

struct Box {
  Task<NoPolicy> Inside;
};
Box boxed() { return {unmarked()}; }

T parent() {
  T First = either(opaque(-1)), Second = either(opaque(5)), Third = named(6);
  std::optional<T> Fourth = wrapped(8);
  T Fifth = std::invoke([](int N) { return countdown(N); }, opaque(3));
  co_return co_await Fifth + co_await *Fourth + co_await Third +
      co_await Second + co_await First + co_await inlined();
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(parent().run() == 25));
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(plain()).run() == 2));
  EXPECT_ALLOCATIONS(1, MUST_NOT_ELIDE(plain()).run());
  EXPECT_ALLOCATIONS(1, MUST_NOT_ELIDE(boxed()).Inside.run());
  EXPECT_ALLOCATIONS(3, MUST_NOT_ELIDE(either(-1)).run());

  T (*volatile Pointer)(int) = later;
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_NOT_ELIDE(Pointer(4)).run() == 4));
  EXPECT(Allocations == Releases);
}

T later(int N) { return leaf(N); }
