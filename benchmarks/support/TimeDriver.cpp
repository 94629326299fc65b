// Times one workload with Google Benchmark. Nothing here counts allocations, so
// each variant runs on its allocator as a program would.

#include "Workload.h"

#include <benchmark/benchmark.h>

#include <string>

static void timeWorkload(benchmark::State &State) {
  const Value Checksum = runWorkload().Checksum;
  while (State.KeepRunning()) {
    if (runWorkload().Checksum != Checksum) {
      State.SkipWithError("the checksum changed between iterations");
      return;
    }
  }
  State.SetLabel(std::to_string(Checksum));
}

BENCHMARK(timeWorkload)->UseRealTime()->Unit(benchmark::kNanosecond);
BENCHMARK_MAIN();
