// A unit with no policy compiles to the same object code as without the plugin.
// RUN: %clangxx -O0 -g -c %s -o %t.stock.o && %elide -O0 -g -c %s -o %t.o
// RUN: cmp %t.stock.o %t.o
// RUN: %clangxx -O2 -c %s -o %t.stock.o && %elide -O2 -c %s -o %t.o
// RUN: cmp %t.stock.o %t.o
// RUN: %elide -O2 -c %s -o %t.o -fplugin-arg-must_elide-skip=caller
// RUN: cmp %t.stock.o %t.o

#include <must_elide.hpp>

#include <coroutine>
#include <vector>

struct Plain {
  struct promise_type;
};
struct Plain::promise_type {
  Plain get_return_object() { return {}; }
  std::suspend_always initial_suspend() { return {}; }
  std::suspend_never final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() {}
};

// Code generation would fold this if it ran late.
extern const int DefinedLater;
int read() { return DefinedLater; }
const int DefinedLater = 3;

Plain later();
void caller(std::vector<Plain> &All) { All.push_back(later()); }
Plain later() { co_return; }
