// A frame is aligned as it needs, even inside a heap frame that is not.
// RUN: %run-levels %s

#include "tasks.h"

#include <stdint.h>

Task<Always> misalignment() {
  alignas(512) char Buffer[8] = {};
  char *volatile Address = Buffer;
  co_await std::suspend_always();
  co_return static_cast<int>(reinterpret_cast<uintptr_t>(Address) % 512);
}
Task<Always> forwarder() { return misalignment(); }

Task<Never> onHeap() {
  auto Child = forwarder();
  Child.run();
  co_await std::suspend_always();
  co_return Child.run();
}

// This function's slot lands in a heap frame if the function is inlined.
inline int plain() {
  auto Child = misalignment();
  Child.run();
  asm volatile("" : : "r"(Child.Handle.address()) : "memory");
  return Child.run();
}
Generator<Never> inlinesPlain() {
  for (;;)
    co_yield plain();
}

int main() {
  Task<Never> Parents[] = {onHeap(), onHeap(), onHeap()};
  for (auto &Parent : Parents) {
    Parent.run();
    EXPECT(Parent.run() == 0 && Parent.Handle.done());
  }
  Generator<Never> Generators[] = {inlinesPlain(), inlinesPlain()};
  for (auto &Values : Generators)
    EXPECT(*Values.begin() == 0);
  EXPECT(Allocations == 5);
}
