// A call in the initialiser of a static variable has a static slot.
// RUN: %run-levels %s -fplugin-arg-must_elide-strict
// RUN: %elide -O1 -Werror -fplugin-arg-must_elide-check \
// RUN:   -fplugin-arg-must_elide-cautious %s -o %t && %t

#include "tasks.h"

using T = Task<Always>;

static T value(int N) { co_return N; }
static T sum(int A, int B) { co_return co_await value(A) + co_await value(B); }
static Task<Never> kept(int N) { co_return N; }
static T forwards(int N) { return N < 0 ? value(-N) : sum(N, N); }
static T around(T Inner = value(5)) { co_return 1 + co_await Inner; }

static T aligned() {
  alignas(256) volatile char Byte = 0;
  co_await value(0);
  auto Address = reinterpret_cast<size_t>(&Byte);
  asm volatile("" : "+r"(Address));
  co_return Address % 256 == 0;
}

struct Pair {
  T First = value(1);
  T Second = value(2);
};

template <int N> struct Member {
  static inline T Work = value(N);
};

T Nested = sum(1, 2);
Task<Never> ByMacro = MUST_ELIDE(kept(3));
T Forwarded = forwards(2);
T ByLambda = [] { return value(7); }();
T Defaulted = around(), DefaultedAgain = around();
T Chosen = opaque(0) ? value(1) : value(8);
T Elements[] = {value(1), value(2)};
Pair OnePair = {}, OtherPair = {};
const T &Extended = value(9);
T Aligned = aligned();
int Consumed = value(10).run();

/// A block inside the initialiser keeps its calls to itself.
static int fromLoop() {
  static int Total = ({
    int Sum = 0;
    for (int I = 0; I != 4; ++I)
      Sum += value(I).run();
    Sum;
  });
  return Total;
}

/// A static slot is no part of the frame, so this is no recursion.
static T startsItself(bool IsFirst) {
  if (!IsFirst)
    co_return 11;
  static T Second = startsItself(false);
  co_return co_await Second;
}

static int failOnce() {
  static bool Failed = false;
  if (Failed)
    return 0;
  Failed = true;
  throw 0;
}

static T &retried() {
  struct Both {
    T Work;
    int Number;
  };
  static Both Made = {value(12), failOnce()};
  return Made.Work;
}

[[gnu::noinline]] static void overwriteStack() {
  volatile char Junk[4096];
  for (volatile char &Byte : Junk)
    Byte = -1;
}

int main() {
  try {
    retried();
  } catch (int) {
    retried();
  }
  overwriteStack();
  EXPECT(Nested.run() == 3 && ByMacro.run() == 3 && Forwarded.run() == 4);
  EXPECT(ByLambda.run() == 7 && Chosen.run() == 8 && Extended.run() == 9);
  EXPECT(Defaulted.run() == 6 && DefaultedAgain.run() == 6);
  EXPECT(Elements[0].run() == 1 && Elements[1].run() == 2);
  EXPECT(OnePair.First.Handle != OtherPair.First.Handle);
  EXPECT(OnePair.Second.run() == 2 && OtherPair.Second.run() == 2);
  EXPECT(Member<1>::Work.run() == 1 && Member<2>::Work.run() == 2);
  EXPECT(Aligned.run() && Consumed == 10 && fromLoop() == 6);
  EXPECT(startsItself(true).run() == 11 && retried().run() == 12);
  EXPECT(Allocations == 0);
}
