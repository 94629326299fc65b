// Decodes records of variable-length numbers from a buffer, and waits for the
// next 512 bytes when it is empty. An operation is one call.

#include "RunLoop.h"
#include "Task.h"

#include <array>
#include <cstdint>

constexpr Value Records = 500;
constexpr Value PairsPerRecord = 3;
/// A record, its pairs, their two numbers, and two bytes for each of those.
constexpr Value CallsPerRecord = 1 + (PairsPerRecord * (1 + (2 * (1 + 2))));

namespace {
struct Input {
  RunLoop Loop;
  std::array<std::uint8_t, 512> Buffer;
  std::size_t Next = Buffer.size();
};
} // namespace

static Task nextByte(Input &In) {
  if (In.Next == In.Buffer.size()) {
    co_await In.Loop.yield();
    In.Next = 0;
  }
  co_return In.Buffer[In.Next++];
}

/// Seven bits a byte, highest first. A set top bit says that more follow.
static Task number(Input &In) {
  Value Number = 0, Byte = 0;
  do {
    Byte = co_await nextByte(In);
    Number = (Number << 7) | (Byte % 128);
  } while (Byte >= 128);
  co_return Number;
}

static Task pair(Input &In) {
  const Value Key = co_await number(In);
  co_return Key ^ co_await number(In);
}

static Task record(Input &In, Value Pairs) {
  Value Sum = 0;
  for (Value I = 0; I < Pairs; ++I)
    Sum += co_await pair(In);
  co_return Sum;
}

static Task root(Input &In, Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await record(In, opaque(PairsPerRecord));
  co_return Sum;
}

Outcome runWorkload() {
  Input In;
  for (std::size_t I = 0; I < In.Buffer.size(); ++I)
    In.Buffer[I] = (opaque(I) % 128) + (I % 2 == 0 ? 128 : 0);
  const Task Root = root(In, opaque(Records));
  Root.start();
  In.Loop.drain();
  return {Root.result(), Records * CallsPerRecord};
}
