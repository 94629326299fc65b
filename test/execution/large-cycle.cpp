// The handlers of an interpreter all await its dispatcher. Their ramps leave
// that cycle one by one, but the inliner does not start again for each.
// RUN: %run-levels %s -fplugin-arg-must_elide-verify
// RUN: %elide -O2 -S -emit-llvm %s -o %t.ll -Xclang -fdebug-pass-manager 2>&1 \
// RUN:   | grep -E 'InlinerPass on .*handle.* \([0-9]+ nodes\)' > %t.visits
// RUN: count 1 < %t.visits

#include "tasks.h"

static Task<Never> dispatch(const int *Code);

template <int Opcode> static Task<Always> handle(const int *Code) {
  co_return Opcode + co_await dispatch(Code + 1);
}

template <int... Opcodes> static Task<Always> choose(const int *Code) {
  int Result = 0;
  (void)((*Code == Opcodes && (Result = co_await handle<Opcodes>(Code))) ||
         ...);
  co_return Result;
}

static Task<Never> dispatch(const int *Code) {
  co_return co_await choose<1, 2, 3, 4, 5, 6>(Code);
}

int main() {
  const int Code[] = {3, 6, opaque(1), 0};
  EXPECT_ALLOCATIONS(4, EXPECT(dispatch(Code).run() == 10));
}
