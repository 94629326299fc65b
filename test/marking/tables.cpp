// An array of literals is passed over, but not one that has a call in it.
// RUN: %run-levels %s -fplugin-arg-must_elide-strict

#include "tasks.h"

#pragma clang diagnostic ignored "-Wvla"

static Task<Always> one() { co_return 1; }

struct Row {
  const char *Name;
  int Value;
  int Default = one().run();
};

int Mixed[][2] = {{1, -2}, {3, -one().run()}};
Row Filled[3] = {{"a", 1, 2}};

int main() {
  void *Bounds[] = {nullptr, (int (*)[one().run()]) nullptr};
  EXPECT(Mixed[1][1] == -1 && Filled[1].Default == 1 && !Bounds[1]);
  EXPECT(Allocations == 0);
}
