// A chain of awaits, 3 deep, in which each callee is in the other translation
// unit. Its leaf yields to a run loop once in 64 calls. An operation is one
// call.

#include "units.h"

constexpr Value Depth = 3;
constexpr Value Requests = 3'200;

Task lookUp(RunLoop &Loop, Value Key) {
  co_return work(co_await fetch(Loop, Key));
}

static Task root(RunLoop &Loop, Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await serve(Loop, I);
  co_return Sum;
}

Outcome runWorkload() {
  RunLoop Loop;
  return {runToEnd(root(Loop, opaque(Requests)), Loop), Requests * Depth};
}
