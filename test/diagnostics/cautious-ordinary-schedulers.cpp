// Combinators and schedulers as libraries write them, in structured code. The
// calls with a warning are those that `cautious` cannot prove.
// RUN: %elide -Werror -c %s -o %t.o
// RUN: %verify %s -fplugin-arg-must_elide-cautious

#include "Inputs/library.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

Lazy<int> work(int N) { co_return N; }
Stream<int> count(int N) {
  while (N--)
    co_yield N;
}

/// Awaits a task for a caller that is no coroutine, or for a combinator.
class Driver {
public:
  struct promise_type {
    struct Final : std::suspend_always {
      void await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
        Self.promise().Done();
      }
    };
    Driver get_return_object() {
      return Driver(std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_always initial_suspend() { return {}; }
    Final final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::terminate(); }
    std::function<void()> Done;
  };
  Driver(Driver &&Other) noexcept : Handle(std::exchange(Other.Handle, {})) {}
  ~Driver() {
    if (Handle)
      Handle.destroy();
  }
  void start(std::function<void()> Done) {
    Handle.promise().Done = std::move(Done);
    Handle.resume();
  }

private:
  explicit Driver(std::coroutine_handle<promise_type> Handle)
      : Handle(Handle) {}
  std::coroutine_handle<promise_type> Handle;
};
template <typename A> Driver drive(A &&Task, int &Out) {
  Out = co_await std::forward<A>(Task);
}
template <typename A> Driver own(A Task) { co_await std::move(Task); }

template <typename A> int blockOn(A &&Task) {
  std::mutex Mutex;
  std::condition_variable Changed;
  bool IsDone = false;
  int Result;
  Driver D = drive(std::forward<A>(Task), Result);
  D.start([&] {
    std::lock_guard Lock(Mutex);
    IsDone = true;
    Changed.notify_one();
  });
  std::unique_lock Lock(Mutex);
  Changed.wait(Lock, [&] { return IsDone; });
  return Result;
}

/// Its children find the counter through its address.
class Join {
public:
  template <typename... Ts>
  explicit Join(Ts... Tasks) : Left(sizeof...(Ts) + 1) {
    (Children.push_back(own(std::move(Tasks))), ...);
  }
  bool await_ready() { return false; }
  bool await_suspend(std::coroutine_handle<> Parent) {
    for (Driver &Child : Children)
      Child.start([this, Parent] {
        if (--Left == 0)
          Parent.resume();
      });
    return --Left != 0;
  }
  void await_resume() {}

private:
  std::atomic<int> Left;
  std::vector<Driver> Children;
};

template <typename... Ts> struct Sequence {
  Lazy<int> run() {
    co_return std::apply(
        [](auto &...Each) { return (syncWait(std::move(Each)) + ...); }, Tasks);
  }
  std::tuple<Ts...> Tasks;
};

Lazy<int> total(std::span<Lazy<int>> Tasks) {
  int Sum = 0;
  for (size_t I = 0; I != Tasks.size(); ++I)
    Sum += co_await Tasks[I];
  co_return Sum;
}

Lazy<int> combined() {
  // expected-warning@+1 2 {{-escape]}}
  co_await Join(work(1), work(2));
  Sequence<Lazy<int>, Lazy<int>> Steps{{work(3), work(4)}};
  Lazy<int> Several[] = {work(5), work(6)};
  co_return co_await Steps.run() + co_await total(Several);
}

int blocking() {
  auto Named = work(1);
  return blockOn(Named) + blockOn(work(2)) + blockOn(combined());
}

class Loop {
public:
  void spawn(std::string Name, Lazy<int> Task) {
    Tasks.emplace_back(std::move(Name), std::move(Task));
  }
  void run() {
    while (!Tasks.empty()) {
      for (Entry &E : Tasks) {
        std::cout << E.Name << ' ' << ++E.Turns << '\n';
        E.Task.start();
      }
      Tasks.erase(std::remove_if(Tasks.begin(), Tasks.end(),
                                 [](const Entry &E) { return E.Task.done(); }),
                  Tasks.end());
    }
  }

private:
  struct Entry {
    Entry(std::string Name, Lazy<int> Task)
        : Name(std::move(Name)), Task(std::move(Task)) {}
    std::string Name;
    Lazy<int> Task;
    int Turns = 0;
  };
  std::vector<Entry> Tasks;
};

struct Timers {
  struct Sleep : std::suspend_always {
    void await_suspend(std::coroutine_handle<> Sleeper) {
      Owner.Due.emplace(Until, Sleeper);
    }
    Timers &Owner;
    int Until;
  };
  Sleep sleep(int Until) { return {{}, *this, Until}; }
  void spawn(Lazy<int> Task) {
    Task.start();
    Tasks.push_back(std::move(Task));
  }
  void run() {
    for (; !Due.empty(); Due.erase(Due.begin()))
      Due.begin()->second.resume();
  }
  std::multimap<int, std::coroutine_handle<>> Due;
  std::vector<Lazy<int>> Tasks;
};
Lazy<int> napper(Timers &Clock, int Until) {
  co_await Clock.sleep(Until);
  co_return co_await work(Until);
}

struct Widget {
  Lazy<int> animate() {
    co_await Frame;
    co_return ++Frames;
  }
  void restart() { Frames = 0; }
  Event Frame;
  int Frames = 0;
  std::optional<Lazy<int>> Animation;
};

void report(const Lazy<int> &Task);

void loops(bool Flag) {
  Loop L;
  L.spawn("a", work(1));
  L.spawn("b", work(2));
  L.run();

  Timers Clock;
  Clock.spawn(napper(Clock, 2));
  Clock.spawn(napper(Clock, 1));
  Clock.run();

  Widget W;
  W.Animation = W.animate();
  W.Animation->start();
  W.restart();

  Lazy<int> Watched = work(3); // expected-warning {{-escape]}}
  report(Watched);

  Lazy<int> A = work(4), B = work(5);
  Lazy<int> &Chosen = Flag ? A : B;
  Chosen.start();

  std::vector<Lazy<int> *> Pending;
  Lazy<int> C = work(6);
  Pending.push_back(&C);
  for (Lazy<int> *Task : Pending)
    Task->start();

  std::variant<int, Lazy<int>> Either = work(7);
  if (auto *Task = std::get_if<Lazy<int>>(&Either))
    Task->start();

  std::vector<Stream<int>> Sources;
  Sources.push_back(count(1));
  Sources.push_back(count(2));
  for (auto &Source : Sources)
    for (int N : Source)
      std::cout << N;

  std::deque<Lazy<int>> Queue;
  Queue.push_back(work(8));
  std::rotate(Queue.begin(), Queue.begin() + 1, Queue.end());
  std::vector<int> Results(1);
  std::transform(Queue.begin(), Queue.end(), Results.begin(),
                 [](Lazy<int> &Task) { return syncWait(std::move(Task)); });
}

struct Fixture {
  Fixture() : Name("test") {}
  void expect(Lazy<int> Task, int Wanted) {
    if (syncWait(std::move(Task)) != Wanted)
      std::cerr << Name << " failed\n";
  }
  void all() {
    expect(work(1), 1);
    for (int I : {2, 3})
      expect(work(I), I);
    switch (auto Task = work(4); syncWait(std::move(Task))) {
    default:
      break;
    }
  }
  std::string Name;
};
void tests() { Fixture().all(); }
