// Counting the instructions of one piece of work, under callgrind.

#ifndef MUST_ELIDE_BENCHMARKS_COUNT_H
#define MUST_ELIDE_BENCHMARKS_COUNT_H

#include <valgrind/callgrind.h>

#include <string>

inline long opaque(long X) {
  asm volatile("" : "+r"(X));
  return X;
}

/// \p Work makes \p Operations calls or values, and returns a checksum.
template <typename Function>
void count(const char *Name, long Operations, Function Work) {
  CALLGRIND_ZERO_STATS;
  const long Checksum = Work();
  const std::string Label = std::string(Name) + ';' +
                            std::to_string(Operations) + ';' +
                            std::to_string(Checksum);
  CALLGRIND_DUMP_STATS_AT(Label.c_str());
}

#endif // MUST_ELIDE_BENCHMARKS_COUNT_H
