// A pipeline of three asynchronous generators, whose source yields to a run
// loop once in 64 numbers. An operation is one number leaving one of them.

#include "Owner.h"
#include "RunLoop.h"
#include "Task.h"

#include <optional>

constexpr Value Length = 3'000;
constexpr Value Stages = 3;

namespace {

struct StreamPromise;

struct Stream : Owner<StreamPromise> {
  using Owner::Owner;

  struct Pull : std::suspend_always {
    Handle await_suspend(std::coroutine_handle<> Reader) const noexcept;
    std::optional<Value> await_resume() const;

    Handle Source;
  };

  Pull pull() const { return {{}, Self}; }
};

struct StreamPromise : FrameAllocation, AlwaysPolicy {
  struct ResumeReader : std::suspend_always {
    std::coroutine_handle<> await_suspend(Stream::Handle Self) noexcept {
      return Self.promise().Reader;
    }
  };

  Stream get_return_object() { return {*this}; }
  std::suspend_always initial_suspend() noexcept { return {}; }
  ResumeReader final_suspend() noexcept { return {}; }
  ResumeReader yield_value(Value Next) noexcept {
    Latest = Next;
    return {};
  }
  void return_void() {}
  void unhandled_exception() { std::terminate(); }

  std::coroutine_handle<> Reader;
  Value Latest = 0;
};

} // namespace

inline Stream::Handle
Stream::Pull::await_suspend(std::coroutine_handle<> Reader) const noexcept {
  Source.promise().Reader = Reader;
  return Source;
}

inline std::optional<Value> Stream::Pull::await_resume() const {
  if (Source.done())
    return std::nullopt;
  return Source.promise().Latest;
}

static Stream receive(RunLoop &Loop, Value Count) {
  for (Value I = 0; I < Count; ++I) {
    if (opaque(I) % 64 == 0)
      co_await Loop.yield();
    co_yield work(I);
  }
}

static Stream decode(Stream Input) {
  while (const std::optional<Value> X = co_await Input.pull())
    co_yield work(*X);
}

static Stream accumulate(Stream Input) {
  Value Total = 0;
  while (const std::optional<Value> X = co_await Input.pull())
    co_yield work(Total += *X);
}

static Task sum(RunLoop &Loop, Value Count) {
  const Stream Totals = accumulate(decode(receive(Loop, Count)));
  Value Sum = 0;
  while (const std::optional<Value> X = co_await Totals.pull())
    Sum += *X;
  co_return Sum;
}

Outcome runWorkload() {
  RunLoop Loop;
  return {runToEnd(sum(Loop, opaque(Length)), Loop), Length * Stages};
}
