// A macro that has no effect says so.
// RUN: %verify %s -Wno-pessimizing-move
// RUN: %verify %s -Wno-pessimizing-move -fno-builtin

#include "tasks.h"

#include <utility>
#include <vector>

Task<May> leaf() { co_return 1; }
Task<May> empty() { return {}; }
Task<May> refuses() { return MUST_NOT_ELIDE(leaf()); }
static Task<May> insists() { return MUST_ELIDE(leaf()); }

static std::vector<Task<May>> collects() {
  std::vector<Task<May>> All;
  for (int I = 0; I != 2; ++I)
    All.push_back(leaf()); // expected-warning {{[must-elide-escape]}}
  return All;
}

void caller() {
  MUST_ELIDE(rand());        // expected-warning {{[must-elide-policy]}}
  MUST_ELIDE(empty());       // expected-warning {{'empty' is not a coroutine}}
  MUST_NOT_ELIDE(empty());   // expected-warning {{'empty' is not a coroutine}}
  MUST_ELIDE(refuses());     // expected-warning {{[must-elide-policy]}}
  MUST_NOT_ELIDE(insists()); // expected-warning {{[must-elide-policy]}}
  MUST_NOT_ELIDE(refuses());
  MUST_ELIDE(collects());

  // expected-warning@+1 {{MUST_ELIDE has no effect}}
  auto A = MUST_ELIDE(std::move(leaf()));
  // expected-warning@+1 {{MUST_NOT_ELIDE has no effect}}
  auto B = MUST_NOT_ELIDE(std::move(leaf()));
  // expected-warning@+1 {{MUST_ELIDE has no effect}}
  auto C = MUST_ELIDE(MUST_NOT_ELIDE(leaf()));
}
