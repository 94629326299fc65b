// The ways out of a block that lead through the library and views.
// RUN: %verify %s

#include "tasks.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }
T Global;
std::vector<T> All;

void library(T &Other) {
  T Swapped = leaf(); // expected-warning {{-escape]}}
  std::ranges::swap(Swapped, Global);
  std::invoke([](auto Task) { Global = std::move(Task); },
              leaf()); // expected-warning {{-escape]}}
  T Stays = leaf();
  std::apply([](T &A, T &B) { A.run(), B.run(); }, std::tie(Stays, Other));
}

struct Batch {
  void add(T Task) { Out.push_back(std::move(Task)); }
  std::vector<T> &Out;
  std::vector<int> Log;
};
struct Guard {
  ~Guard() { Global = std::move(Task); }
  T Task;
};
void views() {
  T Task = leaf(); // expected-warning {{-escape]}}
  T *Pointer = nullptr;
  Pointer = &Task;
  Global = std::move(*Pointer);
  Batch Outward{All, {}};
  Outward.add(leaf());  // expected-warning {{-escape]}}
  Guard Leaves{leaf()}; // expected-warning {{-escape]}}
}

void ping(T Task, int N);
void pong(T Task, int N) { ping(std::move(Task), N); }
void ping(T Task, int N) {
  if (N)
    pong(std::move(Task), N - 1);
  else
    Global = std::move(Task);
}
void recursion() {
  ping(leaf(), 1); // expected-warning {{-escape]}}
  pong(leaf(), 1); // expected-warning {{-escape]}}
}
