// Under `cautious`, structured code is silent and elided.
// RUN: %elide -Werror %s -o %t -fplugin-arg-must_elide-cautious \
// RUN:   -fplugin-arg-must_elide-check -pthread && %t

#include "Inputs/unowned.h"

#include <algorithm>
#include <array>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <optional>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

using T = Task<Always>;
using Ints = Generator<Always>;
T leaf(int N) { co_return N; }
T both(T A, T B) { co_return co_await A + co_await B; }
template <typename... Ts> T all(Ts... Tasks) {
  co_return (co_await Tasks + ...);
}
T sum(std::vector<T> Tasks) {
  int Sum = 0;
  for (T &Task : Tasks)
    Sum += co_await Task;
  co_return Sum;
}
Ints upTo(int N) {
  for (int I = 1; I <= N; ++I)
    co_yield I;
}
Ints doubled(Ints Source) {
  for (int I : Source)
    co_yield 2 * I;
}
static T forwarded() { return leaf(1); }
int consume(T Task) { return Task.run(); }

T awaits() {
  T Named = leaf(1);
  std::vector<T> Many;
  Many.push_back(leaf(1));
  Many.emplace_back(forwarded());
  int Sum = co_await Named + co_await both(leaf(1), leaf(1));
  for (int I : doubled(upTo(2)))
    Sum += co_await leaf(I);
  co_return Sum + co_await all(leaf(1), leaf(1)) +
      co_await sum(std::move(Many));
}

int containers() {
  std::array<T, 2> Pair = {leaf(1), leaf(1)};
  std::map<int, T> ByKey;
  ByKey[0] = leaf(1);
  std::optional<T> Maybe = leaf(1);
  auto Unique = std::make_unique<T>(leaf(1));
  auto Shared = std::make_shared<T>(leaf(1));
  std::function<int()> Erased = [Shared] { return Shared->run(); };
  std::reverse(Pair.begin(), Pair.end());
  int Sum = Maybe->run() + Unique->run() + Erased();
  std::for_each(Pair.begin(), Pair.end(), [&](T &Task) { Sum += Task.run(); });
  for (auto &[Key, Task] : ByKey)
    Sum += Task.run();
  return Sum + std::apply(consume, std::tuple(leaf(1)));
}

struct Scheduler {
  void add(T Task) {
    Ready.push_back(Task.Handle);
    Owned.push_back(std::move(Task));
  }
  int run() {
    for (std::coroutine_handle<> Next : Ready)
      Next.resume();
    return Ready.size();
  }
  std::vector<std::coroutine_handle<>> Ready;
  std::vector<T> Owned;
};

int moves() {
  Scheduler Local;
  Local.add(leaf(1));
  T A = leaf(5), B;
  B = leaf(1);
  std::swap(A, B);
  B = {};
  return Local.run() + consume(std::move(A));
}

int threads() {
  std::thread Worker(consume, leaf(1));
  Worker.join();
  std::jthread Scoped([Task = leaf(1)] { Task.run(); });
  return std::async(consume, leaf(1)).get();
}

/// Takes the handle, and destroys the coroutine itself.
struct Adopter {
  explicit Adopter(T &&Task) : Handle(std::exchange(Task.Handle, {})) {}
  ~Adopter() {
    if (!Handle)
      return;
    Handle.destroy();
  }
  std::coroutine_handle<> Handle;
};

Bare bare() { co_return 1; }

struct Smart {
  using promise_type = TaskPromise<Smart, Always>;
  using Handle = std::coroutine_handle<promise_type>;
  struct Destroy {
    void operator()(promise_type *P) { Handle::from_promise(*P).destroy(); }
  };
  explicit Smart(Handle H) : Promise(&H.promise()) {}
  std::unique_ptr<promise_type, Destroy> Promise;
};
Smart smart() { co_return 1; }

Detached<Always> atOnce() { co_await std::suspend_never(); }

void handles() {
  Bare Manual = bare();
  Manual.Handle.resume();
  Manual.Handle.destroy();
  Adopter Second(leaf(1));
  Smart Third = smart();
  atOnce();
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(awaits().run() == 13));
  EXPECT_ALLOCATIONS(0, EXPECT(containers() == 7));
  EXPECT_ALLOCATIONS(0, EXPECT(moves() == 2));
  EXPECT_ALLOCATIONS(0, EXPECT(threads() == 1));
  EXPECT_ALLOCATIONS(0, handles());
}
