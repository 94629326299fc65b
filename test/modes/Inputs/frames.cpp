// The program that most modes build: one call of each kind, with its count.

#include "tasks.h"

static Task<Always> leaf(int Value) { co_return Value + 1; }

static Task<Always> branch(int Value) {
  Task<Always> Named = leaf(Value);
  int First = co_await Named;
  co_return First + co_await leaf(First);
}

static Task<Always> forwarder(int Value) { return branch(Value); }

static Task<Never> onHeap(int Value) { co_return co_await leaf(Value); }

static Task<ByArgument> chosen(int Value, std::coro_elision) {
  co_return Value;
}

static AwaitedTask<> awaited(int Value) { co_return Value; }

static AwaitedTask<Never> awaitsTwice(int Value) {
  int First = co_await awaited(Value);
  co_return First + co_await awaited(Value);
}

static Generator<Always> upTo(int Last) {
  for (int Value = 1; Value <= Last; ++Value)
    co_yield Value;
}

#if __cpp_exceptions
static Task<Always> thrower(int Value) {
  if (Value)
    throw Value;
  co_return 0;
}

static Task<Always> catcher(int Value) {
  try {
    co_return co_await thrower(Value);
  } catch (int Thrown) {
    co_return -Thrown;
  }
}
#endif

int main() {
  using enum std::coro_elision;
  int One = opaque(1);

  EXPECT_ALLOCATIONS(0, EXPECT(branch(One).run() == 5));
  EXPECT_ALLOCATIONS(0, EXPECT(forwarder(One).run() == 5));
  EXPECT_ALLOCATIONS(1, EXPECT(onHeap(One).run() == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(chosen(One, always).run() == 1));
  EXPECT_ALLOCATIONS(1, EXPECT(chosen(One, never).run() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(onHeap(One)).run() == 2));
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_NOT_ELIDE(leaf(One)).run() == 2));
  EXPECT_ALLOCATIONS(1, EXPECT(awaitsTwice(One).run() == 2));

  int Sum = 0;
  EXPECT_ALLOCATIONS(0, for (int Value : upTo(opaque(4))) Sum += Value);
  EXPECT(Sum == 10);

  // One that never starts, and one that is destroyed half-way.
  EXPECT_ALLOCATIONS(0, Task<Always> Unused = branch(One));
  EXPECT_ALLOCATIONS(0, EXPECT(*upTo(opaque(4)).begin() == 1));

#if __cpp_exceptions
  EXPECT_ALLOCATIONS(0, EXPECT(catcher(One).run() == -1));
#endif

  EXPECT(Releases == Allocations);
}
