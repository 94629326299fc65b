// Structured code is silent, and elided.
// RUN: %elide -Werror %s -o %t -fplugin-arg-must_elide-check && %t

#include "tasks.h"

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

using T = Task<Always>;
T leaf(int N) { co_return N; }

std::vector<std::coroutine_handle<>> Ready;
void schedule(std::coroutine_handle<> Handle) { Ready.push_back(Handle); }

std::string describe(T Task) { return std::to_string(Task.run()); }

void results(std::vector<std::string> &Out, std::vector<const T *> &Seen) {
  for (int I = 0; I != 2; ++I) {
    T Task = leaf(I);
    Seen.push_back(&Task);
    Out.push_back(describe(std::move(Task)));
  }
}

int handles() {
  T Task = leaf(3);
  schedule(Task.Handle);
  Ready.back().resume();
  return Task.Handle.promise().Value;
}

int containers() {
  std::vector<T> All;
  All.push_back(leaf(1));
  All.emplace_back(leaf(2));
  std::reverse(All.begin(), All.end());
  auto Boxed = std::make_unique<T>(leaf(4));
  auto Closure = [Own = leaf(8)] { return Own.run(); };
  int Sum = Boxed->run() + Closure();
  for (T &Task : All)
    Sum += Task.run();
  return Sum;
}

int main() {
  std::vector<std::string> Out;
  std::vector<const T *> Seen;
  EXPECT_ALLOCATIONS(0, results(Out, Seen));
  EXPECT(Out[1] == "1");
  EXPECT_ALLOCATIONS(0, EXPECT(handles() == 3));
  EXPECT_ALLOCATIONS(0, EXPECT(containers() == 15));
}
