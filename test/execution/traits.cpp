// The promise comes from std::coroutine_traits, whatever the return type.
// RUN: %run-levels %s

#include "tasks.h"

struct Parked {
  std::coroutine_handle<> Handle;
};

template <typename Result> struct ParkingPromise : CountedFrame, Always {
  explicit ParkingPromise(Parked &Where) {
    Where.Handle = std::coroutine_handle<ParkingPromise>::from_promise(*this);
  }
  Result get_return_object() { return Result(); }
  std::suspend_always initial_suspend() { return {}; }
  std::suspend_never final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() {}
};
template <typename Result> struct std::coroutine_traits<Result, Parked &> {
  using promise_type = ParkingPromise<Result>; // NOLINT
};

int Finished = 0;
template <typename Result> Result park(Parked &) {
  ++Finished;
  co_return;
}
void forwardsVoid(Parked &Where) { return park<void>(Where); }

int main() {
  Parked First, Second, Third;
  park<void>(First);
  EXPECT(park<double>(Second) == 0);
  forwardsVoid(Third);
  First.Handle.resume();
  Second.Handle.resume();
  Third.Handle.resume();
  EXPECT(Finished == 3 && Allocations == 0 && Releases == 0);
}
