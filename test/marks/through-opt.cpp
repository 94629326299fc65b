// Marked IR goes through opt, and then through a Clang with no plugin.
// RUN: %elide -O1 -S -emit-llvm -Xclang -disable-llvm-passes %s -o %t.ll
// RUN: %opt -passes=must-elide -S %t.ll -o %t.placed.ll
// RUN: %clang-path -O0 %t.placed.ll -o %t && %t
// RUN: %clang-path -O2 %t.placed.ll -o %t && %t
// RUN: %opt -passes='default<O2>' %t.ll -o %t.bc
// RUN: %clang-path %t.bc -o %t && %t
//
// A mark that no pass consumed fails the link.
// RUN: not %clang-path %t.ll -o %t 2>&1 | FileCheck %s
// CHECK: undefined {{.*}}needs_fpass_plugin

#include "tasks.h"

Task<Always> leaf() { co_return 1; }
Task<Never> parent() { co_return co_await leaf() + co_await leaf(); }

int main() { EXPECT_ALLOCATIONS(1, EXPECT(parent().run() == 2)); }
