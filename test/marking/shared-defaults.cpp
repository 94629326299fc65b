// Each use of a default argument or a default member initialiser is decided by
// itself, whatever kinds of expression lie around the call.
// RUN: %run-levels %s -Wno-gnu -Wno-c99-extensions

#include "tasks.h"

#include <compare>
#include <initializer_list>

static Task<Always> value(int N) { co_return N; }
[[gnu::noinline]] static AwaitedTask<> child() { co_return 1; }

static AwaitedTask<> wrap(MUST_ELIDE_AWAITED AwaitedTask<> Inner = child()) {
  co_return co_await Inner;
}
static Task<Always> awaits() { co_return co_await wrap(); }

struct Base {
  virtual ~Base() = default;
};
struct Number : Base {
  int N;
  Number(int N = value(1).run()) : N(N) {}
  std::strong_ordering operator<=>(const Number &R) const { return N <=> R.N; }
  int operator+(int Other) const { return N + Other; }
};
struct Pair {
  int First, Second = value(2).run();
};
union Either {
  char Small;
  int Large;
};
static int Total;
static int Table[] = {5, 6};
static int first(std::initializer_list<int> List) { return *List.begin(); }
static int take(Number *Owned) {
  int N = Owned->N;
  delete Owned;
  return N;
}

#define V value(1).run()
static int operators(int N = -V + (V ? V : 0) + (V ?: 0) + Table[V] +
                             (Total += V) * 0 + (Number(V) < Number(2)) +
                             (Number(V) + 1)) {
  return N;
}
static int
casts(long N = static_cast<long>(V) + __builtin_bit_cast(unsigned, V) +
               dynamic_cast<Number &&>(static_cast<Base &&>(Number(V))).N) {
  return N;
}
static int lists(int N = Pair{V}.Second + Pair(V).First + first({V}) +
                         Either{.Large = V}.Large + Pair{V, V}.Second) {
  return N;
}
static int others(int N = take(new Number(V)) + (delete new Number(V), 0) +
                          [Captured = V] { return Captured; }() +
                          (V ? 0 : throw V)) {
  return N;
}

struct Members : Number {
  int Plain = V;
  Number Many[3] = {V};
  union {
    int Nested = V;
  };
  Members() = default;
  explicit Members(int) {}
  explicit Members(long) : Members(V) {}
  int sum() const { return N + Plain + Many[0].N + Nested; }
};

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(awaits().run() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(operators() == 10 && operators() == 10));
  EXPECT_ALLOCATIONS(0, EXPECT(casts() == 3 && casts() == 3));
  EXPECT_ALLOCATIONS(0, EXPECT(lists() == 6 && lists() == 6));
  EXPECT_ALLOCATIONS(0, EXPECT(others() == 2 && others() == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(Members().sum() + Members(1L).sum() == 8));

  // The same default argument, where the awaited rule does not apply.
  const long Before = Allocations;
  AwaitedTask<> *Outlives = new AwaitedTask<>(wrap());
  asm volatile("" : : "r"(Outlives) : "memory");
  EXPECT(Allocations == Before + 2 && Outlives->run() == 1);
  delete Outlives;
}
