// A strand is a trace and a run loop. Each coroutine of a program of several
// units belongs to one, so strands can run at once and still be repeatable.

#ifndef DIFFERENTIAL_STRAND_H
#define DIFFERENTIAL_STRAND_H

#include "Heap.h"
#include "Loop.h"

#include <initializer_list>

/// What a strand has seen and may still do. Each round starts with the same.
struct Progress {
  std::uint64_t Events = 0;
  int Recursions = 0;
  int Descents = 0;
};

/// What became of the predicted calls of one round.
struct Round {
  static inline Tally Calls, Predicted, Allocated;
  /// A call on the frame stack that allocated.
  static inline Tally ColdLine;
  /// How many calls allocated although a recycled block may serve them.
  static inline Tally Unrecycled;

  static void reset() {
    for (Tally *Count :
         {&Calls, &Predicted, &Allocated, &ColdLine, &Unrecycled})
      Count->set(0);
    Heap::justAllocated();
  }
};
/// A call that broke any other prediction, in any round.
inline Tally MisplacedLine;

struct Strand : TicketQueue, Progress {
  Progress Start;
  /// How many suspensions are resumed before one is cancelled.
  int Resumptions = -1;
  /// How many more rounds the chain may take to become warm.
  int Rounds = 0;
  /// Whether each resumption has a thread of its own.
  bool Migrates = false;
  std::uint64_t LastRound = 0;
  std::uintptr_t StackBase = 0, StackPeak = 0;
  /// The spawned coroutines that have not ended.
  TicketQueue Unfinished;

  explicit Strand(Progress Initial) : Progress(Initial), Start(Initial) {}
  ~Strand() { cancelSpawned(); }

  void note(unsigned Event) { Events = extend(Events, Event); }

  Strand fork() {
    note(5);
    Strand Child({Events, /*Recursions=*/0, /*Descents=*/3});
    Child.Resumptions = Resumptions;
    return Child;
  }

  /// Ends a round, and says whether the chain needs another to become warm.
  [[gnu::noinline]] bool again() {
    if (LastRound && LastRound != Events)
      fail("two rounds have different traces");
    LastRound = Events;
    if (Rounds-- == 0 || !Round::ColdLine.get())
      return false;
    static_cast<Progress &>(*this) = Start;
    Round::reset();
    return true;
  }

  /// Resumes what is queued, until nothing is or the run is cancelled.
  [[gnu::noinline]] void drain() {
    while (Queue && Resumptions-- != 0) {
      if (Migrates)
        pthread_join(spawn<&Strand::step>(), nullptr);
      else
        step();
    }
    cancelSpawned();
  }

  template <void (Strand::*Work)()> pthread_t spawn() {
    auto Run = [](void *Self) -> void * {
      (static_cast<Strand *>(Self)->*Work)();
      return nullptr;
    };
    ThreadsStarted.add(1);
    pthread_t Thread;
    if (pthread_create(&Thread, nullptr, Run, this) != 0)
      fail("cannot start a thread");
    return Thread;
  }

  [[gnu::noinline]] void sampleStack() {
    auto Here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    if (StackBase - Here > StackPeak)
      StackPeak = StackBase - Here;
  }

private:
  void cancelSpawned() {
    while (Unfinished.Queue)
      Unfinished.dequeue().destroy();
  }

  [[gnu::noinline]] void step() {
    StackBase = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    dequeue().resume();
  }
};

/// The first argument of each call: its strand, and where its frame should be.
struct Call {
  enum Place { Any, PassedOn, Allocated, Slot, Stacked };

  Strand *On;
  Place Predicted = Any;
  /// Whether the callee's room belongs to the chain that outlasts the rounds.
  bool InChain = false;
  unsigned Line = 0;

  Strand *operator->() const { return On; }

  /// Awaited, while no other child needs the room.
  Call alone(unsigned At = __builtin_LINE()) const {
    return {On, InChain ? Stacked : Any, InChain, At};
  }
  /// Awaited or under MUST_ELIDE, where the callee has a bound.
  Call bounded(unsigned At = __builtin_LINE()) const {
    // Segments may have been merged after the await before this one.
    Heap::justAllocated();
    return {On, Slot, false, At};
  }
  Call never(unsigned At = __builtin_LINE()) const {
    return {On, Allocated, false, At};
  }
  /// Under MUST_NOT_ELIDE, where the callee is a forwarder.
  Call passedOn() const { return {On, PassedOn}; }
  /// Named, or live together with another child.
  Call apart() const { return {On}; }

  [[gnu::noinline]] void started() const {
    bool DidAllocate = Heap::justAllocated();
    if (Predicted != PassedOn && Predicted != Allocated)
      Round::Unrecycled.add(DidAllocate);
    if (Predicted == Any || Predicted == PassedOn)
      return;
#ifdef CHOOSES_BLOCKS
    // Units then share no frame stack, and a `never` call into another unit may
    // be recycled there.
    if (Predicted != Slot)
      DidAllocate = Predicted == Allocated;
#endif
    Round::Calls.add(1);
    Round::Predicted.add(Predicted == Allocated);
    Round::Allocated.add(DidAllocate);
    if (DidAllocate != (Predicted == Allocated))
      (Predicted == Stacked ? Round::ColdLine : MisplacedLine).set(Line);
  }
};

/// Really suspends: the strand resumes or cancels the coroutine.
struct Pause : std::suspend_always {
  Strand *On;
  Ticket Place;

  explicit Pause(Call From) : On(From.On) {}
  void await_suspend(AnyHandle Self) { On->enqueue(Place, Self); }
};

inline Tally FilledAlive;

/// A local that fills its part of the frame, and checks all of it at its end.
template <unsigned Bytes, unsigned Alignment = 8>
class alignas(Alignment) Filled {
  Strand *On;
  unsigned Seed;
  unsigned Words[Bytes / sizeof(unsigned)];

public:
  Filled(Call From, unsigned Value) : On(From.On), Seed(Value) {
    if (opaque(reinterpret_cast<std::uintptr_t>(this)) % Alignment)
      fail("a local is not aligned");
    FilledAlive.add(1);
    for (unsigned &Word : Words)
      Word = Value++;
  }
  ~Filled() {
    for (unsigned Word : opaque(this)->Words)
      if (Word != Seed++)
        fail("a local was overwritten");
    FilledAlive.add(-1);
    On->note(Seed);
  }
};

/// An argument that is passed on the machine stack.
struct Parcel {
  unsigned Words[9];

  Parcel(unsigned Value) : Words{Value, 1, 2, 3, 4, 5, 6, 7, ~Value / 2} {}
  explicit operator unsigned() const { return Words[0] + Words[8]; }
};

#endif // DIFFERENTIAL_STRAND_H
