// The variables of generated functions.

#ifndef DIFFERENTIAL_LOCALS_H
#define DIFFERENTIAL_LOCALS_H

#include "Trace.h"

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

/// Writes to both ends of an array and in between, where no optimiser can
/// shrink it.
[[gnu::noinline]] inline unsigned scribble([[clang::noescape]] void *Memory,
                                           unsigned Bytes,
                                           unsigned Value) noexcept {
  auto *Words = static_cast<unsigned *>(Memory);
  unsigned Count = Bytes / sizeof(unsigned);
  Words[0] = Words[Count - 1] = Value;
  Words[Value % Count] = ~Value;
  return Words[0] + Words[Count - 1];
}

/// A local whose size shows on the machine stack.
template <unsigned Bytes> struct Large {
  static constexpr unsigned Count = Bytes / sizeof(unsigned);
  unsigned Words[Count];

  explicit Large(unsigned Value) { scribble(Words, Bytes, Value); }
  ~Large() { note(Words[0] + Words[Count - 1]); }
};

/// A plain function that calls alloca.
inline unsigned borrowStack(unsigned Value) {
  unsigned Bytes = 16 + Value % 64 * 4;
  return scribble(__builtin_alloca(Bytes), Bytes, Value);
}

/// One AVX register.
using Lanes = unsigned __attribute__((vector_size(32)));

inline Lanes SharedLanes;

/// Computes with a vector, and needs no aligned variable for it.
inline unsigned stirLanes() {
  SharedLanes = SharedLanes * SharedLanes + Lanes{1, 2, 3, 4, 5, 6, 7, 8};
  return SharedLanes[3] + SharedLanes[5];
}

/// A local that the optimiser keeps in a vector register.
struct Vector {
  Lanes Value;

  explicit Vector(unsigned Salt) : Value(SharedLanes * Salt + Salt) {}
  ~Vector() {
    SharedLanes ^= Value;
    note(Value[1] + Value[6]);
  }
};

/// A result that is written as a vector and read as numbers, so that only its
/// own frame needs the alignment.
struct VectorResult {
  alignas(Lanes) unsigned Words[8] = {};

  VectorResult &operator=(unsigned Result) {
    Lanes Spread = Lanes{1, 2, 3, 4, 5, 6, 7, 8} * Result;
    __builtin_memcpy(Words, &Spread, sizeof Spread);
    return *this;
  }
  operator unsigned() const { return Words[0] ^ Words[5]; }
};

#endif // DIFFERENTIAL_LOCALS_H
