// An owner that keeps itself alive is never destroyed.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <any>
#include <functional>
#include <memory>
#include <vector>

struct Session {
  T Loop;
  std::shared_ptr<Session> Self;
  std::weak_ptr<Session> Weak;
  std::function<void()> Callback;
};
using Shared = std::shared_ptr<Session>;

T byValue(Shared) { co_return 1; }
T byReference(const Shared &Given) {
  Shared Copy = Given;
  co_await std::suspend_always();
  co_return 1;
}
T locks(Session &Given) {
  Shared Copy = Given.Weak.lock();
  co_await std::suspend_always();
  co_return 1;
}
T around(T Inner) { co_return co_await Inner; }

void throughParameter() {
  auto Peer = std::make_shared<Session>();
  Peer->Loop = byValue(Peer); // expected-warning {{-escape]}}
}

void throughLocal() {
  auto Peer = std::make_shared<Session>();
  Peer->Loop = byReference(Peer); // expected-warning {{-escape]}}
  Peer->Loop.run();
}

void throughWeakPointer() {
  auto Peer = std::make_shared<Session>();
  Peer->Weak = Peer;
  Peer->Loop = locks(*Peer); // expected-warning {{-escape]}}
  Peer->Loop.run();
}

void throughCapture() {
  auto Peer = std::make_shared<Session>();
  auto Serve = [Peer]() -> T {
    Shared Copy = Peer;
    co_await std::suspend_always();
    co_return 1;
  };
  Peer->Loop = Serve(); // expected-warning {{-escape]}}
  Peer->Loop.run();
}

void throughTwoFrames() {
  auto Peer = std::make_shared<Session>();
  T Inner = byValue(Peer);               // expected-warning {{-escape]}}
  Peer->Loop = around(std::move(Inner)); // expected-warning {{-escape]}}
}

static void install(const Shared &Into, T Task) {
  Into->Loop = std::move(Task);
}
void throughHelper() {
  auto Peer = std::make_shared<Session>();
  install(Peer, byValue(Peer)); // expected-warning {{-escape]}}
}

T sole(std::unique_ptr<Session>) { co_return 1; }
void throughUniquePointer() {
  auto Peer = std::make_unique<Session>();
  Session *Raw = Peer.get();
  Raw->Loop = sole(std::move(Peer)); // expected-warning {{-escape]}}
}

T all(std::vector<T>) { co_return 1; }
void throughVector() {
  std::vector<T> Tasks(1);
  T &First = Tasks[0];
  First = all(std::move(Tasks)); // expected-warning {{-escape]}}
}

void throughMember() {
  auto Peer = std::make_shared<Session>();
  Peer->Loop = leaf(); // expected-warning {{-escape]}}
  Peer->Self = Peer;
}

void throughCallback() {
  auto Peer = std::make_shared<Session>();
  Peer->Loop = leaf(); // expected-warning {{-escape]}}
  Peer->Callback = [Peer] {};
}

void throughBox() {
  auto Task = std::make_shared<T>(leaf()); // expected-warning {{-escape]}}
  auto Again = std::make_shared<std::function<void()>>();
  *Again = [Task, Again] {};
}

void throughAny() {
  auto Bag = std::make_shared<std::vector<std::any>>();
  Bag->emplace_back(
      std::make_shared<T>(leaf())); // expected-warning {{-escape]}}
  Bag->emplace_back(Bag);
}

struct Tree : std::vector<std::shared_ptr<Tree>> {
  T Work;
};
void throughBase() {
  auto Root = std::make_shared<Tree>();
  Root->Work = leaf(); // expected-warning {{-escape]}}
  Root->push_back(Root);
}

struct Server : std::enable_shared_from_this<Server> {
  T serve() {
    auto Self = shared_from_this();
    co_await std::suspend_always();
    co_return 1;
  }
  T Loop;
};
void throughThis() {
  auto Peer = std::make_shared<Server>();
  Peer->Loop = Peer->serve(); // expected-warning {{-escape]}}
  Peer->Loop.run();
}

struct Actor {
  T run() {
    T Own = std::move(Loop);
    co_await std::suspend_always();
    co_return 1;
  }
  T Loop;
};
void takesItself() {
  Actor Local;
  Local.Loop = Local.run(); // expected-warning {{-escape]}}
  auto Handle = Local.Loop.Handle;
  Handle.resume();
}

/// Its promise is one of its owners.
struct SharedTask {
  struct promise_type : CountedFrame, Always {
    SharedTask get_return_object() {
      Own = std::make_shared<UniqueCoroutine<void>>(
          std::coroutine_handle<promise_type>::from_promise(*this));
      return {Own};
    }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
    std::shared_ptr<UniqueCoroutine<void>> Own;
  };
  std::shared_ptr<UniqueCoroutine<void>> State;
};
SharedTask shared() { co_return; }
static SharedTask forwarded() { return shared(); }
void throughPromise() {
  shared();    // expected-warning {{-escape]}}
  forwarded(); // expected-warning {{-escape]}}
}

int main() {
  expectEachDangles({throughParameter, throughLocal, throughWeakPointer,
                     throughCapture, throughTwoFrames, throughHelper,
                     throughUniquePointer, throughVector, throughMember,
                     throughCallback, throughBox, throughAny, throughBase,
                     throughThis, takesItself, throughPromise});
}
