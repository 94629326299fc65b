// Wherever frames or locals of different types can follow one another in the
// same bytes, a boundary stands between them. Elsewhere none does.
// RUN: %elide -O2 -S -emit-llvm %s -o %t.ll
// DEFINE: %{show} = llvm-extract -S %t.ll --rfunc
// RUN: %{show}='^.*differentSlots.*resume$' | FileCheck %s
// RUN: %{show}='^.*ownLocals.*resume$' | FileCheck %s
// RUN: %{show}='^.*inUnion.*resume$' | FileCheck %s
// RUN: %{show}=inPromise | FileCheck %s
// RUN: %{show}=forwarded | FileCheck %s
// RUN: %{show}=bounded | FileCheck %s
// RUN: %{show}=given | FileCheck %s
// RUN: %{show}='^.*recursive.*resume$' | FileCheck %s
// RUN: %{show}='^.*unmarked.*resume$' | FileCheck %s
// RUN: %{show}='equalSlots|oneSlot|dissolved' | FileCheck %s --check-prefix=NONE
// RUN: FileCheck %s --check-prefix=LEFT < %t.ll

// CHECK: call void asm sideeffect "", "r,~{memory}"
// NONE: define
// NONE-NOT: ~{memory}
// LEFT-NOT: {{must-elide-boundary|must_elide.slot"|!must_elide|placeholder}}

#include "jobs.h"

void use(void *) noexcept;

template <typename T> static Task<Always> child() {
  T Local;
  use(&Local);
  co_await Park();
  use(&Local);
  co_return 0;
}

Task<Never> differentSlots() {
  {
    co_await child<int>();
  }
  {
    co_await child<float>();
  }
  co_return 0;
}

Task<Never> equalSlots() {
  {
    co_await child<int>();
  }
  {
    co_await child<int>();
  }
  co_return 0;
}

int oneSlot() { return child<int>().run(); }

static Task<Always> ownLocals() {
  for (int Int[2]; use(Int), opaque(0);)
    co_await Park();
  for (float Float[2]; use(Float), opaque(0);)
    co_await Park();
  co_return 0;
}
int runLocals() { return ownLocals().run(); }

union Number {
  int Int;
  float Float;
};
static Task<Always> inUnion() {
  Number Local;
  use(&Local);
  co_await Park();
  use(&Local);
  co_return 0;
}
int runUnion() { return inUnion().run(); }

struct WithUnion : Always {
  Number Result;
};
static Task<WithUnion> promising() { co_return 0; }
void inPromise() { use(promising().Handle.address()); }

static Task<Always> either(bool Int) {
  return Int ? child<int>() : child<float>();
}
int forwarded(bool Int) { return either(Int).run(); }

MUST_ELIDE_FRAME(128) Task<Always> elsewhere();
int bounded() { return elsewhere().run(); }

int given(must_elide_storage<128> &Storage) {
  return MUST_ELIDE_IN(Storage, child<int>()).run();
}

Job recursive(int Depth) {
  co_return Depth ? co_await recursive(Depth - 1) : 0;
}

// This has no marks, but its frame gets the slots of inlined functions.
template <typename T> [[gnu::always_inline]] static inline int runChild() {
  return child<T>().run();
}
Task<NoPolicy> unmarked() {
  for (;;) {
    runChild<int>();
    runChild<float>();
    co_await Park();
  }
}

// All accesses to these frames are in view, and end up in registers.
template <typename T> static Generator<Always> upTo(T End) {
  for (T Value = 0; Value < End; ++Value)
    co_yield static_cast<int>(Value);
}
static Generator<Always> both(int End) {
  for (int Value : upTo<int>(End))
    co_yield Value;
  for (int Value : upTo<long>(End))
    co_yield Value;
}
int dissolved(int End) {
  int Sum = 0;
  for (int Value : both(End))
    Sum += Value;
  return Sum;
}
