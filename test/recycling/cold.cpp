// A large awaited child gets no slot where the source says that it is cold.
// RUN: %elide -O0 -c %s -o %t.o %recycle -Rpass-missed='must-elide$' -Xclang -verify
// RUN: %elide -O2 %s -o %t %recycle -Rpass-missed='must-elide$' -Xclang -verify && %t
// RUN: %elide -O0 -c %s -o %t.o -Rpass-missed='must-elide$' -Xclang -verify=off
// off-no-diagnostics

#include "Inputs/recycling.h"

#include <initializer_list>

static Job large() {
  const volatile char Buffer[1000] = {1};
  co_await Park();
  co_return Buffer[0];
}
static Job small() { co_return 1; }
[[gnu::cold]] static Job rare() { co_return co_await large(); }

static Job serve(int Case) {
  int Sum = 0;
  if (Case == 0) [[unlikely]] {
    Sum += co_await large(); // expected-remark {{the call is cold}}
    Sum += co_await small() + co_await MUST_ELIDE(large());
  }
  if (Case != 1) [[likely]]
    Sum += co_await large();
  else
    Sum += co_await large(); // expected-remark {{the call is cold}}
  if (!__builtin_expect(Case != 2, 1))
    Sum += co_await large(); // expected-remark {{the call is cold}}
  switch (Case) {
  [[unlikely]] case 3:
    Sum += co_await large(); // expected-remark {{the call is cold}}
    Sum += co_await large(); // expected-remark {{the call is cold}}
    break;
  [[likely]] case 4:
    Sum += co_await large();
    break;
  default:
    break;
  }
  co_return Sum + co_await rare(); // expected-remark {{the call is cold}}
}

int main() {
  int Case = 0;
  for (const int Expected : {5, 2, 3, 4, 3})
    EXPECT(finish(MUST_ELIDE(serve(opaque(Case++)))) == Expected);
}
