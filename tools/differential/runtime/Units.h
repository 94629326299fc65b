// The header of a generated program of several units, and the driver that runs
// each scenario and prints one line about it, as Scenario.h does.

#ifndef DIFFERENTIAL_UNITS_H
#define DIFFERENTIAL_UNITS_H

#include "Slotless.h"

/// Without UNIT, the whole program is one.
#ifdef UNIT
#define IN_UNIT(Number) (UNIT == (Number))
#else
#define IN_UNIT(Number) 1
#endif

#if IN_UNIT(0)

struct Scenario {
  unsigned long Seed;
  unsigned (*Root)(Strand &, unsigned);
  /// Whether it survives an operator new that throws.
  bool Fallible;

  template <bool NoThrow>
  Scenario(unsigned long Number,
           unsigned (*Entry)(Strand &, unsigned) noexcept(NoThrow))
      : Seed(Number), Root(Entry), Fallible(!NoThrow) {}
};

#ifdef RECYCLES_ALL
inline constexpr bool StaysWarm = MUST_ELIDE_ACTIVE;
#else
inline constexpr bool StaysWarm = false;
#endif

/// All the runs of one scenario. Each is on a new thread, so a block that is
/// outstanding afterwards has outlived its thread.
class Examination {
  static constexpr int Shallow = 12, Deep = 3000, MostRounds = 1;
  static constexpr long DefaultRecycleLimit = 262144;

  const Scenario &Tested;
  unsigned long long Hash = 0;
  long Calls = 0, Predicted = 0, Allocated = 0, Misplaced = 0;
  unsigned long StackPeak = 0;

  static Strand strand(unsigned Input, int Depth) {
    return Strand({Input, /*Recursions=*/3, Depth});
  }

  /// Every early point, and fewer and fewer of the later ones.
  static int nextPoint(int Point) { return Point + 1 + Point / 6; }

  [[clang::optnone]] std::uint64_t runOn(Strand &On, unsigned Input) {
    Round::reset();
    On.note(Tested.Root(On, Input));
    if (On.StackPeak > StackPeak)
      StackPeak = On.StackPeak;
    return On.Events;
  }

  void record(Strand &On, unsigned Input) {
    onNewThread([&] { Hash = Hash * 31 + runOn(On, Input); });
  }

  /// Runs twice on one thread. If the first run's blocks all stay there and fit
  /// under the limit, they must serve the second.
  [[clang::optnone]] void recycle(unsigned Input) {
    onNewThread([&] {
      Strand Cold = strand(Input, Shallow), Warm = strand(Input, Shallow);
      Heap::BytesTaken.set(0);
      ThreadsStarted.set(0);
      runOn(Cold, Input);
      if (ThreadsStarted.get() || Heap::BytesTaken.get() > DefaultRecycleLimit)
        return;
      runOn(Warm, Input);
      if (Warm.Events != Cold.Events)
        fail("recycled blocks changed the trace");
      if (Round::Unrecycled.get())
        fail("a warm thread allocated a frame");
    });
  }

  /// Repeats the calls in one chain, and counts those of the last round.
  [[clang::optnone]] void warmUp(unsigned Input, int Depth) {
    Strand On = strand(Input, Depth);
    On.Rounds = MostRounds;
    record(On, Input);
    Calls += Round::Calls.get();
    Predicted += Round::Predicted.get();
    Allocated += Round::Allocated.get();
    if (long Line = Round::ColdLine.get())
      Misplaced = Line;
  }

  [[clang::optnone]] void cancelEverywhere(unsigned Input, int Depth) {
    for (int Point = 0;; Point = nextPoint(Point) * (Depth == Deep ? 4 : 1)) {
      Strand On = strand(Input, Depth);
      On.Resumptions = Point;
      record(On, Input);
      if (On.Resumptions >= 0)
        return;
    }
  }

  [[clang::optnone]] void migrate(unsigned Input) {
    Strand On = strand(Input, Shallow);
    On.Migrates = true;
    On.Resumptions = 30;
    record(On, Input);
  }

  /// Builds allocate at different calls, so these traces are not recorded. One
  /// in which the program saw no failure must be the usual one.
  [[clang::optnone]] void failEverywhere(unsigned Input, bool ForGood) {
    Strand Undisturbed = strand(Input, Shallow);
    onNewThread([&] { runOn(Undisturbed, Input); });
    long Known = MisplacedLine.get();
    Heap::StaysExhausted = ForGood;
    for (int Point = 0;; Point = nextPoint(Point)) {
      Strand On = strand(Input, Shallow);
      Heap::Grants.set(Point);
      onNewThread([&] {
        try {
          runOn(On, Input);
        } catch (const std::bad_alloc &) {
          Disturbances.add(1);
        }
      });
      if (!Disturbances.take() && On.Events != Undisturbed.Events)
        fail("a failed allocation changed the trace, and threw nothing");
      if (!Heap::Refusals.take())
        break;
    }
    Heap::Grants.set(-1);
    // A segment may have been allocated for a call that then failed.
    MisplacedLine.set(Known);
  }

public:
  explicit Examination(const Scenario &Given) : Tested(Given) {}

  [[clang::optnone]] void carryOut() {
    long Before = Heap::Outstanding.get();
    for (unsigned Number = 1; Number <= 4; ++Number) {
      unsigned Input = mix(Number, 0);
      int Depth = Number == 4 ? Deep : Shallow;
      warmUp(Input, Depth);
      cancelEverywhere(Input, Depth);
      migrate(Input);
      if (StaysWarm)
        recycle(Input);
      if (Tested.Fallible)
        failEverywhere(Input, Number % 2);
    }
    if (long Line = MisplacedLine.take())
      Misplaced = Line;
    std::printf("seed=%lu trace=%llu calls=%ld predicted=%ld allocated=%ld "
                "misplaced_line=%ld live_frames=%ld live_locals=%ld "
                "stacks=%lu,\n",
                Tested.Seed, Hash, Calls, Predicted, Allocated, Misplaced,
                Heap::Outstanding.get() - Before, FilledAlive.take(),
                StackPeak);
  }
};

/// Runs all the scenarios, or the one whose seed is the program's argument.
[[clang::optnone]] inline int
runScenarios(int Argc, char **Argv, std::initializer_list<Scenario> All) {
  for (const Scenario &Tested : All)
    if (Argc <= 1 || std::strtoul(Argv[1], nullptr, 10) == Tested.Seed)
      Examination(Tested).carryOut();
  return 0;
}

#endif

#endif // DIFFERENTIAL_UNITS_H
