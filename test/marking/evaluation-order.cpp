// A marked call evaluates its operands in the order that Clang does.
// RUN: %clangxx -std=c++23 %s -o %t.stock && %t.stock > %t.expected
// RUN: %elide -std=c++23 -Werror -DALLOCATIONS=0 %s -o %t && %t > %t.actual
// RUN: diff %t.expected %t.actual
// RUN: FileCheck %s < %t.actual

#include "tasks.h"

struct Channel {
  virtual Task<Always> operator+=(int) = 0;
  virtual Task<Always> operator<<(int) = 0;
};
struct Pipe final : Channel {
  Task<Always> operator+=(int N) override { co_return N; }
  Task<Always> operator<<(int N) override { co_return N; }
  static Task<Always> operator()(int N) { co_return N; }
  Task<Always> operator[](this Pipe &, int N) { co_return N; }
  friend Task<Always> operator-=(Pipe &, int N) { co_return N; }
};
static Task<Always> sized(const void *const Object
                          [[clang::pass_object_size(0)]]) {
  co_return Object != nullptr;
}

static Pipe ThePipe;
static Pipe &left() { return printf("left "), ThePipe; }
static int right() { return printf("right "); }

int main() {
  // CHECK: right left left right left right left right right left
  (left() += right()).run();
  (left() << right()).run();
  left()(right()).run();
  left()[right()].run();
  (left() -= right()).run();
  sized(&ThePipe).run();
#ifdef ALLOCATIONS
  EXPECT(Allocations == ALLOCATIONS);
#endif
}
