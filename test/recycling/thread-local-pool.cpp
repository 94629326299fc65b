// An allocator's own thread-local lives until it has all its blocks back.
// RUN: %run-levels %s %recycle %option-allocator=takeLocal,giveLocal

#include "Inputs/pool.h"
#include "Inputs/recycling.h"

static Pool &local() {
  thread_local struct Checked : Pool {
    ~Checked() { EXPECT(Taken == 3 && Given == 3); }
  } Own;
  return Own;
}

extern "C" void *takeLocal(size_t Bytes) { return local().take(Bytes); }
extern "C" void giveLocal(void *Block, size_t Bytes) {
  local().give(Block, Bytes);
}

int main() { onThread(burst<3, 100>); }
