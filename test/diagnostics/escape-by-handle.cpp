// A handle owns its frame once it has been taken from its owner.
// RUN: %verify %s

#include "Inputs/unowned.h"

#include <utility>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }
Bare bare() { co_return 1; }
std::vector<std::coroutine_handle<>> Ready;

void forget(T &Task) { Task.Handle = {}; }

void taken(T &Out, void *&Address) {
  T Swapped = leaf(); // expected-warning {{-escape]}}
  std::swap(Out.Handle, Swapped.Handle);
  T Erased = leaf(); // expected-warning {{-escape]}}
  Address = std::exchange(Erased.Handle, {}).address();
  T Forgotten = leaf(); // expected-warning {{-escape]}}
  Ready.push_back(Forgotten.Handle);
  forget(Forgotten);
  Bare Cleared = bare(); // expected-warning {{-escape]}}
  Ready.push_back(Cleared.Handle);
  Cleared.Handle = nullptr;
}

void copied() {
  T Destroyed = leaf();
  auto Handle = std::exchange(Destroyed.Handle, {});
  Ready.push_back(Handle);
  Handle.destroy();
  Ready.push_back(bare().Handle);
}
