// Where each call's frame should come from, and where it does.

#ifndef DIFFERENTIAL_SITES_H
#define DIFFERENTIAL_SITES_H

#include "Trace.h"

#include <must_elide.hpp>

/// Whether the calls that are predicted to be elided are.
#ifdef ANY_CALL_MAY_ALLOCATE
inline constexpr bool PredictionsHold = false;
#else
inline constexpr bool PredictionsHold = MUST_ELIDE_ACTIVE;
#endif

enum class Placement : unsigned char { Heap, Slotless, Elided, Any };

/// The generator's prediction for one call, passed as its first argument.
struct Site {
  unsigned Line;
  Placement Predicted;
};

/// How a forwarding wrapper was reached, which decides for the calls in it.
enum class Reach : unsigned char { Direct, Awaited, Pointer };

/// How the call was reached whose default argument is evaluated next.
inline Reach Expected;

/// Stands around the last argument that can hold a call.
template <class Type> Type expect(Reach How, Type &&Argument) {
  Expected = How;
  return Argument;
}

/// The right operand of a binary operator that is a coroutine.
struct Operand : Site {
  unsigned Value;
};

/// Makes the evaluation of the left operand an event.
template <class Type> Type &sequenced(Type &Object) {
  note(6);
  return Object;
}

#define HEAP (Site{__LINE__, Placement::Heap})
/// On the heap, though not by `never`, so the frame may be recycled.
#define SLOTLESS (Site{__LINE__, Placement::Slotless})
#define ELIDED (Site{__LINE__, Placement::Elided})
#define ANY (Site{__LINE__, Placement::Any})

struct FrameCounts {
  long Calls, Predicted, Allocated, Outstanding;
  unsigned MisplacedLine;
  bool JustAllocated, JustElided;

  void started(Site Call) {
#ifdef RECYCLES_BY_NAME
    JustAllocated |= Call.Predicted == Placement::Slotless;
#endif
    if (Call.Predicted != Placement::Any) {
      bool Heap = Call.Predicted != Placement::Elided;
      ++Calls;
      Predicted += Heap;
      Allocated += JustAllocated;
      if (Heap != JustAllocated)
        MisplacedLine = Call.Line;
    }
    JustAllocated = false;
    JustElided = Call.Predicted == Placement::Elided;
  }
};
inline FrameCounts Frames;

/// The base of every promise. Unless Wide, a heap frame has the 16 bytes of
/// alignment that operator new promises, and never more. Where calls are left
/// to stock LLVM it has enough for any local, as a wide frame may then be
/// allocated, or be elided into it.
template <bool Wide> struct Counted {
  static constexpr std::size_t Skew = Wide || !PredictionsHold ? 0 : 16;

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

#endif // DIFFERENTIAL_SITES_H
