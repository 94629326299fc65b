// Clang's own calls to a coroutine have no mark, and are not reported.
// RUN: %verify %s
// RUN: %verify %s -O2 -g -fsanitize=address,undefined -fprofile-instr-generate
// RUN: %verify %s -O0 -finstrument-functions -fstrict-vtable-pointers

#include "tasks.h"

struct Argument {
  Argument();
  Argument(const Argument &);
  ~Argument();
};

struct First {
  virtual ~First();
};
struct Second {
  virtual ~Second();
  virtual Task<Always> call(Argument) = 0;
};
struct Both : First, Second {
  Task<Always> call(Argument) override;
};
struct Shared : virtual Second {
  Task<Always> call(Argument) override;
};
Task<Always> Both::call(Argument) { co_return 1; }
Task<Always> Shared::call(Argument) { co_return 1; }

using Pointer = Task<Always> (*)(Argument);
Pointer FromLambda = [](Argument) -> Task<Always> { co_return 1; };
Pointer FromGeneric = [](auto) noexcept -> Task<Always> { co_return 1; };

// The call through the pointer is what cannot be elided.
template <Pointer P> int call() {
  return P({}).run(); // expected-warning {{[must-elide-indirect]}}
}
int converted() {
  return call<[](Argument) -> Task<Always> { co_return 1; }>();
}
