// What a generated program observes: a hash of its events. Nothing here is
// external or atomic, so the optimiser and fusion see through all of it.

#ifndef DIFFERENTIAL_TRACE_H
#define DIFFERENTIAL_TRACE_H

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#if __has_feature(address_sanitizer)
#include <sanitizer/lsan_interface.h>
#endif

inline std::uint64_t Trace;

/// Adds an event to a trace. -DPRINT_EVENTS prints it too.
inline std::uint64_t extend(std::uint64_t Events, unsigned Event) {
#ifdef PRINT_EVENTS
  std::printf("event %u\n", Event);
#endif
  return (Events ^ Event) * 0x9e3779b97f4a7c15 + 1;
}

inline void note(unsigned Event) { Trace = extend(Trace, Event); }

/// Makes the evaluation of an operand an event.
inline unsigned noted(unsigned Value) {
  note(Value);
  return Value;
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

/// An exception that throws another when its handler ends.
struct Unruly {
  unsigned Code;

  ~Unruly() noexcept(false) {
#if __has_feature(address_sanitizer)
    // The C++ library frees no exception whose destructor throws.
    __lsan_ignore_object(this);
#endif
    throw Failure{Code + 1};
  }
};

#endif // DIFFERENTIAL_TRACE_H
