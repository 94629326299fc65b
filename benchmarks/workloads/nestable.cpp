// Sums the numbers of a generator that can yield all those of another, as
// std::generator can. It does that only with NESTS, for each 16 numbers. An
// operation is one number.

#include "Variant.h"
#include "Workload.h"

constexpr Value Length = 8'000;

#ifdef VARIANT_PLAIN

static Value sum(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += work(I);
  return Sum;
}

#else

#include "Owner.h"

namespace {

struct NestablePromise;

struct Nestable : Owner<NestablePromise> {
  using Owner::Owner;
  friend NestablePromise;

  /// Runs to the next number, and returns whether there is one.
  bool advance() const;
  Value current() const;
};

struct NestablePromise : FrameAllocation, AlwaysPolicy {
  using Handle = Nestable::Handle;

  struct Descend : std::suspend_always {
    Handle await_suspend(Handle Self) const noexcept {
      Inner.promise().Outer = Self;
      Inner.promise().Outermost = Self.promise().Outermost;
      return Self.promise().Outermost->Active = Inner;
    }

    Handle Inner;
  };

  struct Ascend : std::suspend_always {
    std::coroutine_handle<> await_suspend(Handle Self) const noexcept {
      if (const Handle Outer = Self.promise().Outer)
        return Self.promise().Outermost->Active = Outer;
      return std::noop_coroutine();
    }
  };

  Nestable get_return_object() { return {*this}; }
  std::suspend_always initial_suspend() noexcept { return {}; }
  Ascend final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(const Value &Next) const noexcept {
    Outermost->Current = &Next;
    return {};
  }
  Descend yield_value(const Nestable &Inner) noexcept {
    return {{}, Inner.Self};
  }
  void return_void() {}
  void unhandled_exception() { throw; }

  NestablePromise *Outermost = this;
  Handle Outer;
  // Only the outermost promise uses these.
  Handle Active = Handle::from_promise(*this);
  const Value *Current = nullptr;
};

} // namespace

inline bool Nestable::advance() const {
  Self.promise().Active.resume();
  return !Self.done();
}

inline Value Nestable::current() const { return *Self.promise().Current; }

static Nestable numbers(Value First, Value End) {
  for (Value I = First; I < End; ++I)
    co_yield work(I);
}

#ifdef NESTS
static Nestable source(Value Count) {
  for (Value I = 0; I < Count; I += 16)
    co_yield numbers(I, I + 16);
}
#else
static Nestable source(Value Count) { return numbers(0, Count); }
#endif

static Value sum(Value Count) {
  const Nestable Source = source(Count);
  Value Sum = 0;
  while (Source.advance())
    Sum += Source.current();
  return Sum;
}

#endif

Outcome runWorkload() { return {sum(opaque(Length)), Length}; }
