// A coroutine with no marks is protected too, once the code of an elided one is
// inlined into it. Here the locals of two children end up in the same bytes of
// its frame.
// RUN: %run-levels %s -fplugin-arg-must_elide-verify

#include "tasks.h"

static void *Escaped;

template <typename T>
static Generator<Always> keep(int Put, int Get, T Value, int *Result) {
  T Kept[2];
  Escaped = Kept;
  Kept[Put & 1] = Value;
  if (Result) {
    asm volatile("" : : "r"(Escaped) : "memory");
    *Result = static_cast<int>(Kept[Get & 1]);
  }
  co_return;
}

template <typename T> static int run(int Put, int Get, T Value, bool Reads) {
  int Result = 0;
  keep(Put, Get, Value, Reads ? &Result : nullptr).begin();
  return Result;
}

[[gnu::noinline]] Generator<NoPolicy> results(int A, int B, int Get, int Stop) {
  for (;;) {
    int Result = 0;
    for (int Round = 1;; ++Round) {
      const bool EndsWithInt = Round * Round == Stop;
      Result = run(A, Get, 5, EndsWithInt);
      if (EndsWithInt)
        break;
      const bool EndsWithFloat = Round * 7 == Stop;
      Result = run(B, Get, 6.F, EndsWithFloat);
      if (EndsWithFloat)
        break;
    }
    co_yield Result;
  }
}

int main() {
  EXPECT(*results(opaque(1), opaque(1), opaque(1), opaque(9)).begin() == 5);
  EXPECT(*results(opaque(1), opaque(1), opaque(1), opaque(21)).begin() == 6);
}
