// Awaits four deep that never wait, on any task type.

#ifndef MUST_ELIDE_BENCHMARKS_CHAIN_H
#define MUST_ELIDE_BENCHMARKS_CHAIN_H

#include "Count.h"

#include <coroutine>

inline constexpr int ChainDepth = 4;

template <typename Task, int Depth> static Task chain(long X) {
  if constexpr (Depth > 1)
    co_return 1 + co_await chain<Task, Depth - 1>(X);
  else
    co_return opaque(X) & 7;
}

template <typename Root, typename Task> static Root repeat(long Rounds) {
  long Sum = 0;
  for (long I = 0; I != Rounds; ++I)
    Sum += co_await chain<Task, ChainDepth>(I);
  co_return Sum;
}

/// \p Run runs `repeat` for the rounds that it is given.
template <typename Function> void countChains(const char *Name, Function Run) {
  const long Rounds = opaque(20'000);
  Run(1);
  count(Name, ChainDepth * Rounds, [&] { return Run(Rounds); });
}

#endif // MUST_ELIDE_BENCHMARKS_CHAIN_H
