// A warning for a call in a system header moves to the user's code.
// RUN: %verify %s

#include "tasks.h"

#include <functional>

Task<Always> leaf() { co_return 1; }

// expected-note@* {{the call is here, in a system header}}
// expected-warning@+1 {{[must-elide-indirect]}}
int caller() { return std::invoke(leaf).run(); }
