// Large arguments are not copied a second time on the way to the frame stack.
// RUN: %run-levels %s

#include "jobs.h"

#include <array>

using Block = std::array<char, 64 << 10>;
using Line = std::array<char, 512>;
static Block Shared;

static char *Top;
static long Depth;

// NOLINTBEGIN(performance-unnecessary-value-param): the copies are the subject.
static Job give(int Value) { co_return Value; }
static Job unpublished(Block Copy) {
  Depth = Top - static_cast<char *>(__builtin_frame_address(0));
  return MUST_NOT_ELIDE(give(Copy.back()));
}
static Job (*volatile Unpublished)(Block) = unpublished;

static Job published(Line Copy) {
  co_await Park();
  co_return Copy.back();
}
static Job (*volatile Published)(Line) = published;
// NOLINTEND(performance-unnecessary-value-param)

static Job ordinaryCall() {
  Top = static_cast<char *>(__builtin_frame_address(0));
  const Job Named = Unpublished(Shared);
  co_return co_await Named;
}
static Job awaitedCall() {
  Top = static_cast<char *>(__builtin_frame_address(0));
  co_return co_await Unpublished(Shared);
}

int main() {
  Shared.back() = 7;
  EXPECT(finish(ordinaryCall()) == 7);
  const long Ordinary = Depth;
  EXPECT(finish(awaitedCall()) == 7);
  EXPECT(Depth - Ordinary < 4096);

  Line Text{};
  Text.back() = 9;
  EXPECT_SETTLES(9, co_await Published(Text));
}
