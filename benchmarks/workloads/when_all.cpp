// A loop that awaits three leaves at once. As in the common task libraries, a
// small coroutine drives each leaf and counts down an atomic latch. An
// operation is one leaf.

#include "Task.h"

#include <atomic>
#include <coroutine>
#include <exception>
#include <utility>

constexpr Value Width = 3;
constexpr Value Rounds = 2'000;

#ifdef VARIANT_PLAIN

static Value whenAll(Value A, Value B, Value C) { return A + B + C; }

#else

namespace {

/// Resumes the coroutine that awaits it once all branches have arrived.
struct Latch : std::suspend_always {
  bool arrive() { return Pending.fetch_sub(1, std::memory_order_acq_rel) == 1; }
  bool await_suspend(std::coroutine_handle<> Suspended) noexcept {
    Waiter = Suspended;
    return !arrive();
  }

  std::atomic<Value> Pending = Width + 1;
  std::coroutine_handle<> Waiter;
};

/// Starts at once, and arrives at a latch when it ends.
class Branch {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type : FrameAllocation, AlwaysPolicy {
    struct Arrive : std::suspend_always {
      std::coroutine_handle<> await_suspend(Handle Self) noexcept {
        Latch &Done = Self.promise().Done;
        return Done.arrive() ? Done.Waiter : std::noop_coroutine();
      }
    };

    promise_type(const Task & /*Child*/, Latch &Done) : Done(Done) {}
    Branch get_return_object() { return Branch(Handle::from_promise(*this)); }
    std::suspend_never initial_suspend() noexcept { return {}; }
    Arrive final_suspend() noexcept { return {}; }
    void return_void() {}
    // The child keeps its exception, and whenAll meets it in result().
    void unhandled_exception() {}

    Latch &Done;
  };

  Branch(Branch &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  ~Branch() {
    if (Self)
      Self.destroy();
  }

private:
  explicit Branch(Handle Owned) : Self(Owned) {}

  Handle Self;
};

} // namespace

static Branch drive(const Task &Child, Latch & /*Done*/) { co_await Child; }

static Task whenAll(AWAITED_ARGUMENT Task A, AWAITED_ARGUMENT Task B,
                    AWAITED_ARGUMENT Task C) {
  Latch Done;
  const Branch First = drive(A, Done);
  const Branch Second = drive(B, Done);
  const Branch Third = drive(C, Done);
  co_await Done;
  co_return A.result() + B.result() + C.result();
}

#endif

static Task leaf(Value X) { co_return work(X); }

static Task root(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await whenAll(leaf(I), leaf(I + 1), leaf(I + 2));
  co_return Sum;
}

Outcome runWorkload() {
  return {runToEnd(root(opaque(Rounds))), Rounds * Width};
}
