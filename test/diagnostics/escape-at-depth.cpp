// No depth of calls hides an escape, and a verdict is the same whichever
// function of a cycle was asked about first.
// RUN: %verify %s -ftemplate-depth=1000

#include "tasks.h"

#include <memory>
#include <utility>

using T = Task<Always>;
T leaf() { co_return 1; }
T Global;

template <int Depth> void handDown(T Task) {
  if constexpr (Depth == 0)
    Global = std::move(Task);
  else
    handDown<Depth - 1>(std::move(Task));
}
void deep() { handDown<500>(leaf()); } // expected-warning {{-escape]}}

void even(T Task, T &Out, int N);
void odd(T Task, T &Out, int N) { even(std::move(Task), Out, N - 1); }
void even(T Task, T &Out, int N) {
  if (N)
    odd(std::move(Task), Out, N - 1);
  else
    Out = std::move(Task);
}
void cycle() {
  T Local;
  even(leaf(), Local, 2);
  odd(leaf(), Global, 1); // expected-warning {{-escape]}}
  odd(leaf(), Local, 1);
}

struct Link {
  T Task;
  std::unique_ptr<Link> Next;
};
void append(Link &First) {
  Link *Last = &First;
  while (Last->Next)
    Last = Last->Next.get();
  Last->Task = leaf(); // expected-warning {{-escape]}}
}
