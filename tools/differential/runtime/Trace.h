// What a generated program observes: a hash of its events, and where each
// coroutine's frame came from. Nothing on the path of an elided call is
// external or atomic, so the optimiser and fusion see through all of it.

#ifndef DIFFERENTIAL_TRACE_H
#define DIFFERENTIAL_TRACE_H

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <must_elide.hpp>

inline std::uint64_t Trace;

/// Adds an event to the trace. -DPRINT_EVENTS prints it too.
inline void note(unsigned Event) {
#ifdef PRINT_EVENTS
  std::printf("event %u\n", Event);
#endif
  Trace = (Trace ^ Event) * 0x9e3779b97f4a7c15 + 1;
}

/// True one time in four, as a function of the trace so far.
inline bool rarely() {
  note(1);
  return Trace >> 62 == 0;
}

inline unsigned mix(unsigned Value, unsigned Salt) {
  Value = (Value + Salt) * 2654435761U;
  return Value ^ Value >> 15;
}

/// Hides a value from the optimiser.
template <class Type> Type opaque(Type Value) {
  Type volatile Hidden = Value;
  return Hidden;
}

/// What the programs throw.
struct Failure {
  unsigned Code;
};

/// A local whose construction and destruction are events.
struct Probe {
  static inline long Alive;
  unsigned Value;

  explicit Probe(unsigned Initial) : Value(Initial) {
    ++Alive;
    note(Value);
  }
  Probe(Probe &&Other) noexcept : Probe(Other.Value + 1) {}
  ~Probe() {
    --Alive;
    note(~Value);
  }
};

/// A local that must stay in memory, so that an overlapping frame damages it.
struct Buffer {
  unsigned Words[8] = {1, 2, 3, 4, 5, 6, 7, 8};

  explicit Buffer(unsigned Value) { Words[Value % 8] = Value; }
  ~Buffer() { note(Words[Trace >> 61]); }
};

/// A local that needs more alignment than operator new gives.
template <std::size_t Alignment> struct alignas(Alignment) Aligned : Probe {
  explicit Aligned(unsigned Initial) : Probe(Initial) {
    note(opaque(reinterpret_cast<std::uintptr_t>(this)) % Alignment);
  }
};

enum class Placement : unsigned char { Heap, Elided, Any };

/// The generator's prediction for one call, passed as its first argument.
struct Site {
  unsigned Line;
  Placement Predicted;
};

/// How a forwarding wrapper was reached, which decides for the calls in it.
enum class Reach : unsigned char { Direct, Awaited, Pointer };

#define HEAP (Site{__LINE__, Placement::Heap})
#define ELIDED (Site{__LINE__, Placement::Elided})
#define ANY (Site{__LINE__, Placement::Any})

struct FrameCounts {
  long Calls, Predicted, Allocated, Outstanding;
  unsigned MisplacedLine;
  bool JustAllocated;

  void started(Site Call) {
    if (Call.Predicted != Placement::Any) {
      bool Heap = Call.Predicted == Placement::Heap;
      ++Calls;
      Predicted += Heap;
      Allocated += JustAllocated;
      if (Heap != JustAllocated)
        MisplacedLine = Call.Line;
    }
    JustAllocated = false;
  }
};
inline FrameCounts Frames;

/// The base of every promise. Unless Wide, a heap frame has the 16 bytes of
/// alignment that operator new promises, and never more. Without the plugin
/// it has enough for any local, as stock LLVM may then elide a wide frame into
/// it.
template <bool Wide> struct Counted {
  static constexpr std::size_t Skew = Wide || !MUST_ELIDE_ACTIVE ? 0 : 16;

  Counted(Site Call, const auto &...) { Frames.started(Call); }
  Counted(const auto &, Site Call, const auto &...) { Frames.started(Call); }
  ~Counted() { note(2); }

  [[gnu::noinline]] static void *operator new(std::size_t Bytes) {
    void *Memory = nullptr;
    if (posix_memalign(&Memory, 128, Bytes + Skew) != 0)
      std::abort();
    __builtin_memset(Memory, 0xa5, Bytes + Skew);
    Frames.JustAllocated = true;
    ++Frames.Outstanding;
    return static_cast<char *>(Memory) + Skew;
  }
  [[gnu::noinline]] static void operator delete(void *Frame) {
    --Frames.Outstanding;
    std::free(static_cast<char *>(Frame) - Skew);
  }
};

#endif // DIFFERENTIAL_TRACE_H
