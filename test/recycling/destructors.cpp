// Frames are made and destroyed in the destructors of thread-locals and
// statics, before the cache is emptied and after.
// RUN: %run-levels %s %recycle

#include "Inputs/recycling.h"

struct Holder {
  ~Holder() {
    burst<2, 100>();
    Task = {};
  }
  Plain<> Task;
};

static const struct Last {
  ~Last() { EXPECT(Allocations == Releases); }
} Checks;

static Holder Global;

int main() {
  onThread([] {
    thread_local Holder Early;
    Early.Task = sized<100>(1);
    thread_local Holder Late;
    Late.Task = sized<100>(2);
  });
  EXPECT(blocksHeld() == 0);

  // The destructor makes the thread's first frame.
  onThread([] { thread_local const Holder Only; });
  EXPECT(blocksHeld() == 0);

  Global.Task = sized<100>(3);
  burst<3, 100>();
}
