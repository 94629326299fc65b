// The ways out of a block that the calling function shows.
// RUN: %verify %s

#include "tasks.h"

#include <utility>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }

T Global;

struct Holder {
  Holder() : Member(leaf()) {}      // expected-warning {{-escape]}}
  void reset() { Member = leaf(); } // expected-warning {{-escape]}}
  T Member;
};
void members() { Holder().reset(); }

void outerVariables(bool Flag, T &Parameter, T *Pointer) {
  T Outer;
  if (Flag)
    // expected-warning@+2 {{the returned object would outlive its frame}}
    // expected-note@+1 {{into 'Outer', which outlives the block of the call}}
    Outer = leaf();
  {
    T Inner = leaf(); // expected-warning {{-escape]}}
    T &Alias = Outer;
    std::swap(Alias, Inner);
  }
  Parameter = leaf();  // expected-warning {{-escape]}}
  Pointer[1] = leaf(); // expected-warning {{-escape]}}
  Global = leaf();     // expected-warning {{-escape]}}
  static T Again;
  Again = leaf();       // expected-warning {{-escape]}}
  delete new T(leaf()); // expected-warning {{-escape]}}
  Global = MUST_ELIDE(leaf());
}

// Each of these calls is made again while its last result lives.
void repeated(int N) {
  std::vector<T> All(2);
  for (T &Element : All)
    Element = leaf();                      // expected-warning {{-escape]}}
  for (T Current; N--; Current = leaf()) { // expected-warning {{-escape]}}
  }
again:
  All.push_back(leaf()); // expected-warning {{-escape]}}
  if (N--)
    goto again;
}

struct Defaulted {
  T Member = leaf(); // expected-warning {{-escape]}}
  int Other;
};
void array() { Defaulted Many[3] = {}; }
