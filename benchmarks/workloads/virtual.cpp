// A chain of virtual calls, 4 deep, whose overriders are in another translation
// unit. Its leaf yields to a run loop once in 64 calls. An operation is one
// call.

#include "virtual.h"

constexpr Value Requests = 3'200;

static Task root(RunLoop &Loop, const Stage &First, Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await First.process(Loop, I);
  co_return Sum;
}

Outcome runWorkload() {
  RunLoop Loop;
  return {runToEnd(root(Loop, pipeline(), opaque(Requests)), Loop),
          Requests * Stages};
}
