// Objects of different types that follow one another in the same bytes keep
// their values. In each case a loop stores to both, and LLVM would move the two
// stores out of it, in the wrong order, if it took them for different places.
// RUN: %run-levels %s -fplugin-arg-must_elide-verify

#include "tasks.h"

#include <new>

using Numbers = Generator<Always>;

/// Yields 0, and then what it has kept meanwhile.
template <typename T> static Numbers keep(int Put, int Get, T Value) {
  T Kept[2];
  Kept[Put & 1] = Value;
  co_yield 0;
  co_yield static_cast<int>(Kept[Get & 1]);
}

/// The same, with a type that each frame chooses for itself.
static Numbers keepEither(bool IsInt, int Put, int Get) {
  alignas(int) char Bytes[2 * sizeof(int)];
  if (IsInt) {
    int *Ints = new (Bytes) int[2];
    Ints[Put & 1] = 5;
    co_yield 0;
    co_yield Ints[Get & 1];
  } else {
    float *Floats = new (Bytes) float[2];
    Floats[Put & 1] = 6;
    co_yield 0;
    co_yield static_cast<int>(Floats[Get & 1]);
  }
}

template <bool IsOneCoroutine, typename T>
static Numbers start(int Put, int Get, T Value) {
  if constexpr (IsOneCoroutine)
    return keepEither(__is_same(T, int), Put, Get);
  else
    return keep(Put, Get, Value);
}

static int last(const Numbers &All) {
  int Last = 0;
  for (int Value : All)
    Last = Value;
  return Last;
}

// Two slots in a parent's frame.
template <bool IsOneCoroutine>
[[gnu::noinline]] Numbers inSlots(int A, int B, int Get, int Stop) {
  for (int Round = 1;; ++Round) {
    {
      const Numbers Ints = start<IsOneCoroutine>(A, Get, 5);
      if (Ints.begin(); Round * Round == Stop) {
        co_yield 0;
        co_yield *Ints.begin();
        break;
      }
    }
    const Numbers Floats = start<IsOneCoroutine>(B, Get, 6.F);
    if (Floats.begin(); Round * 7 == Stop) {
      co_yield 0;
      co_yield *Floats.begin();
      break;
    }
  }
}

// Two locals of a child, whose suspensions its parent's inlining removes.
static Numbers twoLocals(int A, int B, int Get) {
  for (;;) {
    {
      int Ints[2];
      Ints[A & 1] = 5;
      co_yield 0;
      co_yield Ints[Get & 1];
    }
    {
      float Floats[2];
      Floats[B & 1] = 6;
      co_yield 0;
      co_yield static_cast<int>(Floats[Get & 1]);
    }
  }
}

[[gnu::noinline]] static int inLocals(int A, int B, int Get, int Stop) {
  Numbers Child = twoLocals(A, B, Get);
  for (int Round = 1;; ++Round) {
    Child.begin();
    if (Round * Round == Stop)
      break;
    Child.begin();
    Child.begin();
    if (Round * 7 == Stop)
      break;
    Child.begin();
  }
  asm volatile("" : : "r"(Child.Handle.address()) : "memory");
  return *Child.begin();
}

int main() {
  const int One = opaque(1);
  EXPECT(last(inSlots<false>(One, opaque(1), opaque(1), opaque(9))) == 5);
  EXPECT(last(inSlots<true>(One, opaque(1), opaque(1), opaque(9))) == 5);
  EXPECT(last(inSlots<false>(One, opaque(1), opaque(1), opaque(21))) == 6);
  EXPECT(last(inSlots<true>(One, opaque(1), opaque(1), opaque(21))) == 6);
  EXPECT(inLocals(One, opaque(1), opaque(1), opaque(9)) == 5);
  EXPECT(inLocals(One, opaque(1), opaque(1), opaque(21)) == 6);
  EXPECT(Allocations == 0);
}
