// Two allocators for `allocator=`. Each checks that a block is its own, and
// comes back with the size that it was taken with.

#ifndef MUST_ELIDE_TEST_POOL_H
#define MUST_ELIDE_TEST_POOL_H

#include "tasks.h"

struct Pool {
  struct alignas(16) Header {
    Pool *Owner;
    size_t Bytes;
  };

  void *take(size_t Bytes) {
    if (IsEmpty)
      return nullptr;
    ++Taken;
    auto *Block = static_cast<Header *>(malloc(sizeof(Header) + Bytes));
    *Block = {this, Bytes};
    return Block + 1;
  }
  void give(void *Block, size_t Bytes) {
    Header *Start = static_cast<Header *>(Block) - 1;
    EXPECT(Start->Owner == this && Start->Bytes == Bytes);
    ++Given;
    free(Start);
  }

  long Taken = 0, Given = 0;
  bool IsEmpty = false;
};

inline Pool Red, Blue;

// NOLINTBEGIN(misc-definitions-in-headers): weak, so that any unit may have it.
extern "C" {
[[gnu::weak]] void *takeRed(size_t Bytes) { return Red.take(Bytes); }
[[gnu::weak]] void giveRed(void *Block, size_t Bytes) {
  Red.give(Block, Bytes);
}
[[gnu::weak]] void *takeBlue(size_t Bytes) { return Blue.take(Bytes); }
[[gnu::weak]] void giveBlue(void *Block, size_t Bytes) {
  Blue.give(Block, Bytes);
}
}
// NOLINTEND(misc-definitions-in-headers)

#endif // MUST_ELIDE_TEST_POOL_H
