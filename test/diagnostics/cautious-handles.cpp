// A handle with no owner is proved only if that very handle is destroyed.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <functional>
#include <memory>
#include <tuple>
#include <vector>

struct Bare {
  using promise_type = TaskPromise<Bare, Always>;
  std::coroutine_handle<promise_type> Handle;
};
Bare bare() { co_return 1; }

void oneOfTwo() {
  Bare A = bare(); // expected-warning {{-escape]}}
  Bare B = bare(); // expected-warning {{-escape]}}
  (opaque(1) ? A : B).Handle.destroy();
}

void oneElement() {
  Bare Both[] = {bare(),  // expected-warning {{-escape]}}
                 bare()}; // expected-warning {{-escape]}}
  Both[0].Handle.destroy();
}

static Bare &pick(Bare &A, Bare &B) {
  if (opaque(1))
    return A;
  return B;
}
void picked() {
  Bare A = bare(); // expected-warning {{-escape]}}
  Bare B = bare(); // expected-warning {{-escape]}}
  pick(A, B).Handle.destroy();
}

void wrongTest() {
  Bare Made = bare(); // expected-warning {{-escape]}}
  if (!Made.Handle)
    Made.Handle.destroy();
}

void clearedFirst() {
  T Task = leaf(); // expected-warning {{-escape]}}
  Task.Handle = nullptr;
  if (Task.Handle)
    Task.Handle.destroy();
}

void clearedByProxy() {
  T Task = leaf(); // expected-warning {{-escape]}}
  std::tie(Task.Handle) = std::tuple(nullptr);
}

void clearedByCallback() {
  T Task = leaf(); // expected-warning {{-escape]}}
  std::invoke([](auto &Handle) { Handle = nullptr; }, Task.Handle);
}

void builtOver() {
  T Task = leaf(); // expected-warning {{-escape]}}
  std::construct_at(&Task);
}

void thrownPast() noexcept {
  try {
    Bare Made = bare(); // expected-warning {{-escape]}}
    (void)std::vector<int>().at(1);
    Made.Handle.destroy();
  } catch (...) {
  }
}

/// Has its handle in a member that does not destroy it.
struct Layered {
  using promise_type = TaskPromise<Layered, Always>;
  explicit Layered(std::coroutine_handle<promise_type> Handle)
      : Inner{Handle} {}
  ~Layered() {
    if (Inner.Handle)
      Inner.Handle.destroy();
  }
  struct {
    std::coroutine_handle<> Handle;
  } Inner;
};
Layered layered() { co_return 1; }

void innerPartAssigned() {
  Layered Task = layered(); // expected-warning {{-escape]}}
  Task.Inner = {};
}

void innerPartExchanged() {
  Layered Task = layered(); // expected-warning {{-escape]}}
  std::exchange(Task.Inner, {});
}

int main() {
  expectEachDangles({oneOfTwo, oneElement, picked, wrongTest, clearedFirst,
                     clearedByProxy, clearedByCallback, builtOver, thrownPast,
                     innerPartAssigned, innerPartExchanged});
}
