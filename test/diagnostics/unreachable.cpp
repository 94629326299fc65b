// RUN: %verify -O0 %s
// RUN: %verify -O2 %s

#include "tasks.h"

Task<Always> elsewhere();
[[gnu::weak]] Task<Always> replaceable() { co_return 1; }

// Its body is in the IR only when optimising, which must make no difference.
template <typename T> struct Service {
  Task<Always> serve() { co_return 1; }
};
extern template struct Service<int>;

Task<Always> alsoElsewhere();
#define CALL_BOTH (elsewhere(), alsoElsewhere())

void caller() {
  CALL_BOTH; // expected-warning 2 {{-unreachable]}}
  // expected-warning-re@+2 {{call to 'elsewhere': {{.*}}-unreachable]}}
  // expected-note@tasks.h:* 5 {{this policy says 'always'}}
  elsewhere();
  replaceable();          // expected-warning {{-unreachable]}}
  Service<int>().serve(); // expected-warning {{-unreachable]}}
  MUST_NOT_ELIDE(elsewhere());
  static_cast<void>(sizeof(elsewhere()) + noexcept(elsewhere()));
}
