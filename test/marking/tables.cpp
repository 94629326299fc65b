// The elements of an array that are plain data are passed over, but none that
// has a call in it, or that leads to a function with one.
// RUN: %run-levels %s -fplugin-arg-must_elide-strict

#include "tasks.h"

#pragma clang diagnostic ignored "-Wvla"

static Task<Always> one() { co_return 1; }

struct Row {
  const char *Name;
  int Value;
  int Default = one().run();
};

struct Closing {
  ~Closing() { EXPECT(one().run() == 1); }
};

constexpr int Two = 2;
constexpr int (*Named)() = [] { return one().run(); };

int Mixed[][2] = {{1, -2}, {3, -one().run()}};
Row Filled[3] = {{"a", 1, 2}};
int Operands[] = {Two | 1, Two + (one().run() << 1), Two ? one().run() : 0};
int (*Functions[])() = {nullptr, Named, +[] { return one().run(); }};

template <int (*Function)()> static int callThrough() {
  int (*const Table[])() = {nullptr, Function};
  return Table[1]();
}

int main() {
  void *Bounds[] = {nullptr, (int (*)[one().run()]) nullptr};
  unsigned long Sizes[] = {sizeof(int), sizeof(char[one().run()])};
  {
    Closing Destroyed[2] = {{}};
  }
  EXPECT(Mixed[1][1] == -1 && Filled[1].Default == 1 && !Bounds[1]);
  EXPECT(Operands[1] == 4 && Operands[2] == 1 && Sizes[1] == 1);
  EXPECT(Functions[1]() + Functions[2]() + callThrough<Named>() == 3);
  EXPECT(Allocations == 0);
}
