// RUN: %verify %s

#include "tasks.h"

using enum std::coro_elision;

struct NotConstexpr {
  // expected-warning-re@+1 {{it is not constexpr; {{.*}} [must-elide-policy]}}
  static std::coro_elision must_elide() { return always; }
};
struct NotStatic {
  // expected-warning@+1 {{it is not static}}
  constexpr std::coro_elision must_elide() const { return always; }
};
class NotPublic {
  // expected-warning@+1 {{it is not public}}
  static constexpr std::coro_elision must_elide() { return always; }
};
struct NotFunction {
  // expected-warning@+1 {{it is not a function}}
  static constexpr auto must_elide = always; // NOLINT
};
Task<NotConstexpr> first() { co_return 1; }
Task<NotStatic> second() { co_return 1; }
Task<NotPublic> third() { co_return 1; }
Task<NotFunction> fourth() { co_return 1; }

struct WrongType {
  // expected-note@+1 {{the policy is declared here}}
  static constexpr int must_elide() { return 1; }
};
Task<WrongType> fifth() { co_return 1; }
Task<Always> leaf() { co_return 1; }

int caller() {
  first(), second(), third(), fourth();
  fifth(); // expected-error {{the policy for this call returns 'int'}}
  // expected-warning@+1 {{MUST_ELIDE has no effect}}
  return MUST_ELIDE(leaf().run());
}
