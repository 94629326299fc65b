// What fusion leaves out of line: stack that is large, aligned or dynamic, and
// calls that would multiply.
// RUN: %elide -O2 -S -emit-llvm %s -o - | FileCheck %s

#include "tasks.h"

using G = Generator<Always>;
G numbers() { co_yield 1; }
void use(void *);
int next(G &);

int large(G &Source) {
  char Line[65536];
  use(Line);
  return *Source.begin();
}

// CHECK-LABEL: define {{.*}} @recursive(
// CHECK-NOT: alloca [65536
// CHECK: {{^}}}
extern "C" int recursive(int N) {
  G Source = numbers();
  return N ? large(Source) + opaque(recursive(N - 1)) : 0;
}

void dynamic(G &Source, int N) { use(__builtin_alloca(N + *Source.begin())); }
Generator<NoPolicy> inCoroutine(int N) {
  G Source = numbers();
  for (;;) {
    dynamic(Source, N);
    co_yield 1;
  }
}

template <int N> int rule(G &Source) {
  if constexpr (N == 0)
    return next(Source);
  else if (next(Source))
    return rule<N - 1>(Source) + rule<N - 1>(Source) + rule<N - 1>(Source);
  else
    return rule<N - 1>(Source) * rule<N - 1>(Source) * rule<N - 1>(Source);
}

// CHECK-LABEL: define {{.*}} @parse(
// CHECK: call {{.*}}ruleILi{{[6-9]|1[01]}}E
extern "C" int parse() {
  G Source = numbers();
  return rule<12>(Source);
}
