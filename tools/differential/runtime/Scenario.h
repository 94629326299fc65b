// The header of a generated program: the coroutine types, and the driver that
// runs each scenario and prints one line about it.

#ifndef DIFFERENTIAL_SCENARIO_H
#define DIFFERENTIAL_SCENARIO_H

#include "Consumers.h"
#include "Detached.h"
#include "Generator.h"
#include "Task.h"

#ifdef CHOOSES_BLOCKS
#include "Heap.h"
#endif

#include <initializer_list>

struct Scenario {
  unsigned long Seed;
  unsigned (*Root)(unsigned);
};

/// Runs the scenario with its first suspension cancelled, then its second, and
/// so on, until a run ends with none cancelled. Returns a hash of all the runs.
inline std::uint64_t cancelEverywhere(const Scenario &Tested, unsigned Input) {
  std::uint64_t AllRuns = 0;
  for (int Resumptions = 0;; ++Resumptions) {
    Trace = Input;
    ResumptionsLeft = Resumptions;
    RecursionsLeft = 2;
    PerThread = Input;
    SharedLanes = Lanes{};
    try {
      note(Tested.Root(Input));
    } catch (const Failure &Error) {
      note(Error.Code);
    }
    AllRuns = AllRuns * 31 + Trace;
    if (ResumptionsLeft >= 0)
      return AllRuns;
  }
}

[[clang::optnone]] inline std::uint64_t runOnAllInputs(const Scenario &Tested) {
  ActiveThread::claim();
  std::uint64_t Hash = 0;
  for (unsigned Input = 1; Input <= 8; ++Input)
    Hash = Hash * 31 + cancelEverywhere(Tested, mix(Input, 0));
  return Hash;
}

/// Runs all the scenarios, or the one whose seed is the program's argument.
[[clang::optnone]] inline int
runScenarios(int Argc, char **Argv, std::initializer_list<Scenario> All) {
  for (const Scenario &Tested : All) {
    if (Argc > 1 && std::strtoul(Argv[1], nullptr, 10) != Tested.Seed)
      continue;
    Frames = {};
    Probe::Alive = 0;
    unsigned long long Hash = 0;
#ifdef CHOOSES_BLOCKS
    onNewThread([&] { Hash = runOnAllInputs(Tested); });
    Frames.Outstanding += Heap::Outstanding.take();
#else
    Hash = runOnAllInputs(Tested);
#endif
    std::printf("seed=%lu trace=%llu calls=%ld predicted=%ld allocated=%ld "
                "misplaced_line=%u live_frames=%ld live_locals=%ld "
                "stacks=",
                Tested.Seed, Hash, Frames.Calls, Frames.Predicted,
                Frames.Allocated, Frames.MisplacedLine, Frames.Outstanding,
                Probe::Alive);
    for (unsigned &Peak : StackPeaks)
      std::printf("%u,", std::exchange(Peak, 0));
    std::printf("\n");
    std::fflush(stdout);
  }
  return 0;
}

#endif // DIFFERENTIAL_SCENARIO_H
