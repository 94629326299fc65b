// A function that only an ifunc refers to has its frames placed like any other.
// REQUIRES: x86-64
// RUN: %run-levels %s

#include "tasks.h"

static Task<Always> choose() { co_return 1; }

static int first() { return 10; }
static int second() { return 20; }

using Implementation = int (*)();
static Implementation resolve() asm("resolve");
static Implementation resolve() {
  const Task<Always> Choice = choose();
  Choice.Handle.resume();
  return Choice.Handle.promise().Value ? second : first;
}

int chosen() __attribute__((ifunc("resolve")));

int main() { EXPECT(chosen() == 20 && Allocations == 0); }
