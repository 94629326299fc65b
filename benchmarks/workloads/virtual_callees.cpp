// The overriders of virtual.cpp. Each stage has a class of its own.

#include "virtual.h"

namespace {

class Sink final : public Stage {
  Task process(RunLoop &Loop, Value Request) const override {
    if (opaque(Request) % 64 == 0)
      co_await Loop.yield();
    co_return work(Request);
  }
};

template <Value Remaining> class Filter final : public Stage {
public:
  explicit Filter(const Stage &Next) : Next(Next) {}

private:
  Task process(RunLoop &Loop, Value Request) const override {
    co_return work(Remaining + co_await Next.process(Loop, Request));
  }

  const Stage &Next;
};

} // namespace

template <Value Remaining> static const Stage &stage() {
  if constexpr (Remaining == 1) {
    static const Sink Last;
    return Last;
  } else {
    static const Filter<Remaining> This(stage<Remaining - 1>());
    return This;
  }
}

const Stage &pipeline() { return stage<Stages>(); }
