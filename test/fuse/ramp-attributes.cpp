// A ramp that takes a slot keeps what inlining has added to its coroutine's
// attributes. Without the width of these vectors, the back end fails.
// REQUIRES: x86-64
// RUN: %elide -O2 -march=skylake-avx512 -S %s -o - | FileCheck %s

#include "protocols.h"

#include <immintrin.h>

static int dot(const int *Numbers) {
  return _mm512_reduce_add_epi32(_mm512_madd_epi16(
      _mm512_loadu_si512(Numbers), _mm512_loadu_si512(Numbers + 16)));
}

// CHECK-LABEL: {{.*}}child{{.*}}.placed:
// CHECK: vpmaddwd {{.*}}%zmm
[[gnu::noinline]] static Eager child(const int *Numbers) {
  co_return dot(Numbers);
}
Job parent(const int *Numbers) { co_return co_await child(Numbers); }
