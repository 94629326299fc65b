// A warning stands at the call that has to change, names the user's coroutine
// and what takes its object, and advises only what can be done there.
// RUN: %verify %s

#include "tasks.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }

struct Session {
  // expected-warning@+2 {{with MUST_ELIDE_IN, or wrap the call in MUST_NOT_ELIDE}}
  // expected-note@+1 {{into the member 'Reader'}}
  Session() : Reader(leaf()) {}
  void add(T Task) { Writers.push_back(std::move(Task)); }
  T Reader;
  std::vector<T> Writers;
};

void members(bool Flag) {
  Session S;
  if (Flag)
    // expected-warning@+2 {{declare 'S' in the block of the call, or wrap}}
    // expected-note@+1 {{into the member 'Writers' of 'S', which outlives}}
    S.add(leaf());
}

void library(T &Out, std::vector<T> &All) {
  auto Make = [] { return leaf(); };
  // expected-warning@+1 {{cannot elide the call to 'leaf'}}
  Out = std::invoke(Make);

  auto Each = [] {
    return leaf(); // expected-warning {{cannot elide the call to 'leaf'}}
  };
  // expected-note@+1 {{the library code that runs from here keeps the object}}
  std::generate_n(std::back_inserter(All), 2, Each);
}
