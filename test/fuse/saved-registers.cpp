// A coroutine that only passes a call on saves one register, for its frame. Its
// handlers keep the exception on the machine stack.
// REQUIRES: x86-64
// RUN: %elide -O2 -S %s -o - | FileCheck %s
// RUN: %run-levels %s

#include "jobs.h"

static Job leaf(int Value) {
  if (Value < 0)
    throw Value;
  co_return Value;
}
static Job (*const volatile Leaf)(int) = leaf;

// CHECK-LABEL: {{^_ZL6passOni.resume}}:
// CHECK-NOT:     pushq
// CHECK:         pushq %rbx
// CHECK-NOT:     pushq %r{{1.|bp}}
// CHECK:         .cfi_endproc
static Job passOn(int Value) { co_return 1 + co_await Leaf(Value); }
static Job (*const volatile PassOn)(int) = passOn;

int main() {
  EXPECT(finish(PassOn(1)) == 2);
  int Caught = 0;
  try {
    finish(PassOn(-7));
  } catch (const int Thrown) {
    Caught = Thrown;
  }
  EXPECT(Caught == -7 && Allocations == Releases);
}
