// A handle, a guard or a view is not the final owner of what it is given.
// RUN: %verify %s

#include "tasks.h"

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

using T = Task<Always>;
using Queue = std::deque<T>;
T leaf() { co_return 1; }

class Strand {
  std::shared_ptr<Queue> Pending;

public:
  explicit Strand(std::shared_ptr<Queue> Pending)
      : Pending(std::move(Pending)) {}
  void defer(T Task) const { Pending->emplace_back(std::move(Task)); }
  void drain() const {
    for (; !Pending->empty(); Pending->pop_front())
      Pending->front().run();
  }
};
struct Service {
  Strand strand() const { return Strand(Work); }
  void run() const { strand().drain(); }
  std::shared_ptr<Queue> Work;
};

void handles(Service &S, Strand Given, std::weak_ptr<Queue> Weak) {
  // expected-note@+1 {{into the member 'Work' of the parameter 'S'}}
  S.strand().defer(leaf()); // expected-warning {{-escape]}}
  Given.defer(leaf());      // expected-warning {{-escape]}}
  Strand Late(nullptr);
  Late = S.strand();
  Late.defer(leaf()); // expected-warning {{-escape]}}
  auto Boxed = std::make_unique<Strand>(S.Work);
  Boxed->defer(leaf()); // expected-warning {{-escape]}}
  if (auto Locked = Weak.lock())
    Locked->push_back(leaf()); // expected-warning {{-escape]}}
}

void ownQueue() {
  Service Local{std::make_shared<Queue>()};
  Local.strand().defer(leaf());
  for (int I = 0; I != 2; ++I)
    Local.strand().defer(leaf()); // expected-warning {{-escape]}}
}

void drained(Strand Given, Service &S) {
  S.strand().defer(leaf());
  S.run();
  Given.defer(leaf());
  Given.drain();
}

template <typename V> class Synchronized {
  std::mutex Mutex;
  V Value;

public:
  class Access {
    std::lock_guard<std::mutex> Lock;
    Synchronized &Owner;

  public:
    explicit Access(Synchronized &Owner) : Lock(Owner.Mutex), Owner(Owner) {}
    V &operator*() { return Owner.Value; }
  };
  Access access() { return Access(*this); }
  template <typename F> void with(F Use) { Use(*access()); }
};
Synchronized<std::map<int, T>> Table;

void guards() {
  (*Table.access())[1] = leaf(); // expected-warning {{-escape]}}
  T Named = leaf();              // expected-warning {{-escape]}}
  Table.with([&](auto &Map) { Map.emplace(2, std::move(Named)); });
  Synchronized<Queue> Local;
  (*Local.access()).push_back(leaf());
}

struct Flusher {
  ~Flusher() { Out.push_back(std::move(Task)); }
  Queue &Out;
  T Task;
};
struct Binder {
  void bind(Queue &Target) { Out = &Target; }
  Queue *Out = nullptr;
};

void views(Queue &Out, std::span<T> Span) {
  Flusher Later{Out, leaf()};            // expected-warning {{-escape]}}
  Span.front() = leaf();                 // expected-warning {{-escape]}}
  std::ref(Out).get().push_back(leaf()); // expected-warning {{-escape]}}
  *std::back_inserter(Out) = leaf();     // expected-warning {{-escape]}}
  Binder Bound;
  Bound.bind(Out);
  Bound.Out->push_back(leaf()); // expected-warning {{-escape]}}
  std::vector<Queue *> Shards;
  Shards.push_back(&Out);
  Shards[0]->push_back(leaf()); // expected-warning {{-escape]}}
  auto Post = [&Out](T Task) { Out.push_back(std::move(Task)); };
  Post(leaf()); // expected-warning {{-escape]}}
}
