// Slots hold their frames with each target's pointers, alignment, argument
// passing and unwinder.
// RUN: %elide -O0 -fplugin-arg-must_elide-check -c %s -o %t.o
// RUN: %run-linked %t.o
// RUN: %elide -O2 -c %s -o %t.o
// RUN: %run-linked -static %t.o

#include "tasks.h"

#include <stdint.h>

using T = Task<Always>;

struct Triple {
  long long Wide;
  char Narrow;
  double Real;
};

/// Has arguments in register pairs, in float registers and on the stack.
static T sum(char A, long long B, float C, Triple D, double E, int F, int G,
             int H, int I, int J, long double K) {
  co_return static_cast<int>(A + (B >> 32) + C + D.Wide + D.Narrow + D.Real +
                             E + F + G + H + I + J + K);
}

[[gnu::noinline]] static T sumOfOnesAnd(Triple Rest) {
  return sum(1, 1LL << 32, 1, Rest, 1, 1, 1, 1, 1, opaque(1), 1);
}

template <size_t Alignment> static T misalignment() {
  alignas(Alignment) char Local = 0;
  char *volatile Address = &Local;
  co_await sumOfOnesAnd({});
  co_return static_cast<int>(reinterpret_cast<uintptr_t>(Address) % Alignment);
}

static Task<Never> misalignmentsInHeapFrame() {
  co_return co_await misalignment<8>() + co_await misalignment<16>() +
      co_await misalignment<128>();
}

static T fails(int Code) {
  throw Code;
  co_return 0;
}

static T recovers(int Code) {
  try {
    co_return co_await fails(Code);
  } catch (int Thrown) {
    co_return Thrown + 1;
  }
}

static Generator<Always> upTo(int Last) {
  for (int Value = 1; Value <= Last; ++Value)
    co_yield Value;
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(sumOfOnesAnd({100, 20, 3}).run() == 133));
  EXPECT_ALLOCATIONS(0, EXPECT(misalignment<128>().run() == 0));
  EXPECT_ALLOCATIONS(1, EXPECT(misalignmentsInHeapFrame().run() == 0));
  EXPECT_ALLOCATIONS(0, EXPECT(recovers(opaque(4)).run() == 5));
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_NOT_ELIDE(recovers(1)).run() == 2));

  int Sum = 0;
  EXPECT_ALLOCATIONS(0, for (int Value : upTo(opaque(4))) Sum += Value);
  EXPECT(Sum == 10);
  EXPECT(Allocations == Releases);
}
