// Threads and detached coroutines own what they are given.
// RUN: %verify %s

#include "Inputs/unowned.h"

#include <atomic>
#include <functional>
#include <future>
#include <thread>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }
T slow() {
  co_await std::suspend_always();
  co_return 1;
}
int work(T Task) { return Task.run(); }

struct Server {
  void start() {
    // expected-warning@+2 {{join the thread in the block of the call, or wrap}}
    // expected-note@+1 {{a thread in the member 'Worker'}}
    Worker = std::jthread([Task = leaf()] { Task.run(); });
  }
  void ask() {
    Answer = std::async(work, leaf()); // expected-warning {{-escape]}}
  }
  void runOnce() {
    Worker = std::jthread(work, leaf());
    Worker.join();
  }
  std::jthread Worker;
  std::future<int> Answer;
};
void serve(Server &S) { S.start(), S.ask(), S.runOnce(); }

void launch(T Task) { std::thread(work, std::move(Task)).detach(); }
static std::thread started() { return std::thread(work, leaf()); }

void threads(std::vector<std::thread> &Pool, std::promise<T> &Promise) {
  Pool.emplace_back(work, leaf()); // expected-warning {{-escape]}}
  Pool.push_back(started());       // expected-warning {{-escape]}}
  launch(leaf());                  // expected-warning {{-escape]}}
  Promise.set_value(leaf());       // expected-warning {{-escape]}}
  puts("started");
}

void joined(std::atomic<bool> &Done) {
  std::thread(work, leaf()).join();
  std::jthread Scoped(work, leaf());
  launch(leaf());
  while (!Done) {
  }
}

Detached<NoPolicy> spawn(T Task) { co_await Task; }
Detached<NoPolicy> spawnLater(T Task) {
  co_await std::suspend_always();
  co_await Task;
}
Detached<NoPolicy> spawnMoved(T &&Task) {
  T Own = std::move(Task);
  co_await Own;
}

void forgotten() {
  spawn(slow());      // expected-warning {{-escape]}}
  spawn(slow());      // expected-warning {{-escape]}}
  spawnLater(leaf()); // expected-warning {{-escape]}}
  spawnMoved(slow()); // expected-warning {{-escape]}}
  spawn(leaf());
  puts("spawned");
}

std::vector<std::coroutine_handle<>> Ready;
void runLoop() {
  for (std::coroutine_handle<> Next : Ready)
    Next.resume();
}
struct Nursery {
  ~Nursery() { runLoop(); }
  void start(T Task) { spawn(std::move(Task)); }
};

void waitedFor(int N) {
  {
    Nursery Children;
    Children.start(slow());
    Children.start(slow());
  }
  {
    Nursery Outer;
    while (N--)
      Outer.start(slow()); // expected-warning {{-escape]}}
  }
  spawn(slow());
  runLoop();
}
