// A pipeline of three generators, built anew for each 16 numbers. An operation
// is one number put into it.

#include "Variant.h"
#include "Workload.h"

#include <coroutine>
#include <iterator>
#include <utility>

constexpr Value Length = 16;
constexpr Value Pipelines = 500;

#ifdef VARIANT_PLAIN

static Value sumPipeline(Value First, Value Count) {
  Value Sum = 0;
  for (Value I = First; I < First + Count; ++I)
    if (const Value X = work(I); X % 2 == 0)
      Sum += work(X);
  return Sum;
}

#else

namespace {

class Generator {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type : FrameAllocation, AlwaysPolicy {
    Generator get_return_object() {
      return Generator(Handle::from_promise(*this));
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(Value Next) noexcept {
      Current = Next;
      return {};
    }
    void return_void() {}
    void unhandled_exception() { throw; }

    Value Current = 0;
  };

  struct Iterator {
    Value operator*() const { return Source.promise().Current; }
    void operator++() const { Source.resume(); }
    bool operator==(std::default_sentinel_t) const { return Source.done(); }

    Handle Source;
  };

  Generator(Generator &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  ~Generator() {
    if (Self)
      Self.destroy();
  }

  Iterator begin() const {
    Self.resume();
    return {Self};
  }
  std::default_sentinel_t end() const { return {}; }

private:
  explicit Generator(Handle Owned) : Self(Owned) {}

  Handle Self;
};

} // namespace

static Generator source(Value First, Value Count) {
  for (Value I = First; I < First + Count; ++I)
    co_yield work(I);
}

static Generator keepEven(Generator Input) {
  for (const Value X : Input)
    if (X % 2 == 0)
      co_yield X;
}

static Generator transform(Generator Input) {
  for (const Value X : Input)
    co_yield work(X);
}

static Value sumPipeline(Value First, Value Count) {
  Value Sum = 0;
  for (const Value X : transform(keepEven(source(First, Count))))
    Sum += X;
  return Sum;
}

#endif

Outcome runWorkload() {
  Value Sum = 0;
  for (Value I = 0; I < Pipelines; ++I)
    Sum += sumPipeline(I, opaque(Length));
  return {Sum, Pipelines * Length};
}
