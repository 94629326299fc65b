// What a workload defines for the two drivers, and the work that its calls do.

#ifndef BENCHMARKS_WORKLOAD_H
#define BENCHMARKS_WORKLOAD_H

#include <cstdint>

using Value = std::uint64_t;

struct Outcome {
  /// Depends on every call of the run, and is the same in every variant.
  Value Checksum;
  /// The count that times are divided by.
  Value Operations;
};

/// Runs the workload once. Each file in workloads/ defines it.
Outcome runWorkload();

/// Returns X, but the optimiser can neither see that nor drop the call.
inline Value opaque(Value X) {
  asm volatile("" : "+r"(X));
  return X;
}

/// The body of a call: as small as can be, and impossible to fold away.
inline Value work(Value X) { return opaque((X * 3) + 1); }

#endif // BENCHMARKS_WORKLOAD_H
