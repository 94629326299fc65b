#include "service.h"

Job load(int Key) {
  co_await Park();
  if (Key < 0)
    throw Key;
  co_return Key + 1;
}

Job loadTwice(int Key) { co_return 2 * co_await load(Key); }

Job loadOrFirst(int Key) { return load(Key < 0 ? 0 : Key); }

Task<Always> sample(int Channel) { co_return 10 * Channel; }

namespace {
struct Named {
  virtual ~Named() = default;
  int Step = 0;
};

struct First : Handler {
  Job handle(int Request) override { co_return co_await load(Request); }
};

struct Second : Named, Handler {
  Second() { Step = 10; }
  Job handle(int Request) override {
    co_return Step + co_await firstBase().handle(Request);
  }
};

struct Shared : Named, virtual Handler {
  Shared() { Step = 90; }
  Job handle(int Request) override {
    co_return Step + co_await secondBase().handle(Request);
  }
};

struct Flash : Named, Driver {
  Flash() { Step = 1; }
  Task<Always> read(int Address) override {
    co_return Step + co_await sample(Address);
  }
};

template <typename T> T &only() {
  static T Object;
  return Object;
}
} // namespace

Handler &firstBase() { return only<First>(); }
Handler &secondBase() { return only<Second>(); }
Handler &virtualBase() { return only<Shared>(); }
Driver &flash() { return only<Flash>(); }
