// A program in which the pass has a step of each kind. It prints how many
// allocations it made.

#include "jobs.h"

static Job leaf(int Value) {
  if (opaque(Value) == 3)
    co_await Park();
  co_return Value;
}

static Job forwarder(int Value) { return leaf(Value); }

template <int Extra> static Job middle(int Value) {
  co_return co_await forwarder(Value) + Extra;
}

Job descend(int Depth) {
  if (Depth == 0)
    co_return 0;
  co_return 1 + co_await descend(Depth - 1);
}

Job (*volatile Pointer)(int) = descend;

namespace app {
static Job root() {
  auto Lambda = [](int Value) -> Job { co_return co_await leaf(Value); };
  int Sum = co_await Lambda(3);
  Sum += co_await middle<10>(3);
  Sum += co_await Pointer(4);
  co_return Sum + co_await MUST_NOT_ELIDE(leaf(100));
}
} // namespace app

int main() {
  EXPECT(finish(MUST_NOT_ELIDE(app::root())) == 120);
  EXPECT(Allocations == Releases);
  printf("%ld allocations\n", Allocations);
}
