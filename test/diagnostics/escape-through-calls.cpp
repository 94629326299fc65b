// The ways out of a block that lead through other functions and objects.
// RUN: %verify %s

#include "tasks.h"

#include <memory>
#include <optional>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }
T parent(T Child) { co_return co_await Child; }

std::vector<T> Registry;
// expected-note@+1 {{into the global 'Registry'}}
template <typename U> void keep(U Task) { Registry.push_back(std::move(Task)); }

struct Scheduler {
  void spawn(T Task) {
    Ready.push_back(Task.Handle);
    Task.Handle = nullptr;
  }
  std::vector<std::coroutine_handle<>> Ready;
};

class AnyTask {
  struct Base {
    virtual ~Base() = default;
  };
  struct Model : Base {
    explicit Model(T Task) : Task(std::move(Task)) {}
    T Task;
  };
  std::unique_ptr<Base> Erased;

public:
  explicit AnyTask(T Task) : Erased(std::make_unique<Model>(std::move(Task))) {}
};

void caller(Scheduler &Runner, std::vector<AnyTask> &Erased,
            std::optional<T> &Out) {
  keep(leaf());                         // expected-warning {{-escape]}}
  Runner.spawn(leaf());                 // expected-warning {{-escape]}}
  Erased.push_back(AnyTask(leaf()));    // expected-warning {{-escape]}}
  Out.emplace(leaf());                  // expected-warning {{-escape]}}
  Out = MUST_NOT_ELIDE(parent(leaf())); // expected-warning {{-escape]}}

  T Captured = leaf(); // expected-warning {{-escape]}}
  [&] { Out = std::move(Captured); }();
}

static T forwarder() { return leaf(); }
void outerCall(T &Out) { Out = forwarder(); } // expected-warning {{-escape]}}
