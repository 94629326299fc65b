// A call that a profile shows to be cold gets no slot, and still works.
// REQUIRES: compiler-rt
// RUN: rm -rf %t && mkdir %t && cd %t
// DEFINE: %{build} = %elide -Werror -O2 %s %recycle -o main
// RUN: %{build} -fprofile-generate=ir && ./main
// RUN: llvm-profdata merge ir -o ir.profdata
// RUN: %{build} -fprofile-use=ir.profdata -Rpass-missed='must-elide$' -Xclang -verify
// RUN: ./main rare

#include "jobs.h"

static Job large(int Value) {
  volatile int Buffer[250];
  Buffer[opaque(0)] = Value;
  co_await Park();
  co_return Buffer[opaque(0)];
}

[[gnu::noinline]] static Job serve(bool IsRare) {
  if (IsRare)
    co_return 2 * co_await large(1); // expected-remark {{the call is cold}}
  co_return co_await large(1);
}

int main(int Count, char **) {
  Job (*volatile Pointer)(bool) = serve;
  // expected-remark@+2 {{its frame is recycled}}
  for (int Round = 0; Round != 1000; ++Round)
    EXPECT(finish(Pointer(Count == 2)) == Count);
}
