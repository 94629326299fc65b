// MUST_ELIDE on a plain function that has no frame to place is reported.
// RUN: %verify %s

#include "tasks.h"

Task<May> leaf() { co_return 1; }
Task<May> empty() { return {}; }
Task<May> refuses() { return MUST_NOT_ELIDE(leaf()); }

void caller() {
  MUST_ELIDE(rand());    // expected-warning {{[must-elide-policy]}}
  MUST_ELIDE(empty());   // expected-warning {{[must-elide-policy]}}
  MUST_ELIDE(refuses()); // expected-warning {{[must-elide-policy]}}
}
