// RUN: %verify -O0 %s -fplugin-arg-must_elide-max-frame=3000
// RUN: %verify -O2 %s -fplugin-arg-must_elide-max-frame=3000

#include "tasks.h"

void use(char *);

template <typename Result> Result large() {
  char Buffer[2000];
  use(Buffer);
  co_await std::suspend_always();
  co_return Buffer[0];
}

// Nested frames count.
Task<Always> twoLarge() {
  auto First = large<Task<Always>>(), Second = large<Task<Always>>();
  co_return co_await First + co_await Second;
}

// expected-warning-re@+1 {{is over max-frame=3000; {{.*}} [must-elide-size]}}
int caller() { return twoLarge().run(); }
