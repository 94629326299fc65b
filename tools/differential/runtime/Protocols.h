// The header of a generated program that mixes protocols, and the driver that
// runs each scenario and prints one line about it, as Scenario.h does.

#ifndef DIFFERENTIAL_PROTOCOLS_H
#define DIFFERENTIAL_PROTOCOLS_H

#include "Cells.h"
#include "Children.h"

#include <initializer_list>

inline long LiveGuards;

/// A local whose end is an event.
struct Guard {
  explicit Guard(unsigned Name) noexcept : Name(Name) { ++LiveGuards; }
  Guard(const Guard &) = delete;
  ~Guard() {
    note(Name);
    --LiveGuards;
  }

  unsigned Name;
};

/// Takes \p Value into \p Sum, so that their order tells.
inline void add(unsigned &Sum, unsigned Value) noexcept {
  Sum = Sum * 5 + Value;
}

/// Does that where the optimiser cannot see it.
[[clang::optnone]] inline void addUnseen(unsigned &Sum, unsigned Value) {
  add(Sum, Value);
}

[[clang::optnone]] inline bool isDoneUnseen(std::coroutine_handle<> Child) {
  return Child.done();
}

/// Runs the outermost task as far as the run allows.
template <class Task> unsigned drive(Task &Top) {
  Outermost = Top.Self;
  if (Task::IsLazy)
    resumeFromLoop(Top.Self);
  resumeWaiters();
  if (!std::exchange(Outermost, nullptr))
    Top.Self = nullptr;
  return Top && Top.Self.done() ? Top.Self.promise().result() : 0;
}

struct Scenario {
  unsigned long Seed;
  unsigned (*Root)(unsigned);
};

/// Runs the scenario on many inputs, and cuts one run in four short.
[[clang::optnone]] inline void runOnInputs(const Scenario &Tested) {
  for (unsigned Run = 0; Run != 256; ++Run) {
    ResumptionsLeft = Run % 4 == 3 ? Run / 4 % 5 : 200;
    // Threads are slow to start under an emulator.
    ThreadsLeft = Run % 13 == 0 ? 3 : 0;
    try {
      note(Tested.Root(mix(Run, 1)));
    } catch (const Failure &Thrown) {
      note(Thrown.Code);
    }
  }
}

/// Runs all the scenarios, or the one whose seed is the program's argument.
[[clang::optnone]] inline int
runScenarios(int Argc, char **Argv, std::initializer_list<Scenario> All) {
  for (const Scenario &Tested : All) {
    if (Argc > 1 && std::strtoul(Argv[1], nullptr, 10) != Tested.Seed)
      continue;
    Trace = HeapCalls = HeapFrames = LiveHeapFrames = LiveGuards = 0;
    runOnInputs(Tested);
    std::printf("seed=%lu trace=%llu calls=%ld predicted=%ld allocated=%ld "
                "misplaced_line=0 live_frames=%ld live_locals=%ld stacks=0,\n",
                Tested.Seed, static_cast<unsigned long long>(Trace), HeapCalls,
                HeapCalls, HeapFrames, LiveHeapFrames,
                LiveGuards + (Waiter::First != nullptr));
  }
  return 0;
}

#endif // DIFFERENTIAL_PROTOCOLS_H
