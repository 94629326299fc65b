// RUN: %verify -O0 %s
// RUN: %verify -O2 %s

#include "tasks.h"

Task<Always> leaf() { co_return 1; }

struct Service {
  virtual Task<Always> serve() { co_return 1; }
  virtual Task<Always> sealed() final { co_return 1; }
};

void caller(Service &Any, Task<Always> (Service::*Member)()) {
  auto *const Pointer = leaf;
  // expected-warning-re@+1 {{call to 'Pointer': {{.*}} [must-elide-indirect]}}
  Pointer();
  (Any.*Member)(); // expected-warning {{-indirect]}}
  Any.serve();     // expected-warning {{-indirect]}}
  Any.Service::serve();
  Any.sealed();
}
