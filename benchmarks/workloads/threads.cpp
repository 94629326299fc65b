// 1,000 tasks that hop between two threads, so that a frame ends on the thread
// that did not start it. An operation is one hop, which makes three calls.

#include "Task.h"

#include <array>
#include <atomic>
#include <condition_variable>
#include <coroutine>
#include <mutex>
#include <thread>
#include <vector>

constexpr Value Tasks = 1'000;
constexpr Value HopsPerTask = 100;

namespace {

/// A queue of coroutines, which one thread resumes in batches.
class Worker {
public:
  struct Hop : std::suspend_always {
    void await_suspend(std::coroutine_handle<> Suspended) const {
      Target->push(Suspended);
    }

    Worker *Target;
  };

  Worker() { Queue.reserve(Tasks); }

  Hop hop() { return {{}, this}; }

  void run() {
    std::vector<std::coroutine_handle<>> Batch;
    Batch.reserve(Tasks);
    while (take(Batch)) {
      for (const std::coroutine_handle<> Next : Batch)
        Next.resume();
      Batch.clear();
    }
  }

  void stop() {
    const std::scoped_lock Lock(Mutex);
    Stopped = true;
    Changed.notify_one();
  }

private:
  void push(std::coroutine_handle<> Suspended) {
    const std::scoped_lock Lock(Mutex);
    Queue.push_back(Suspended);
    if (Queue.size() == 1)
      Changed.notify_one();
  }

  bool take(std::vector<std::coroutine_handle<>> &Batch) {
    std::unique_lock Lock(Mutex);
    Changed.wait(Lock, [this] { return Stopped || !Queue.empty(); });
    Batch.swap(Queue);
    return !Batch.empty();
  }

  std::mutex Mutex;
  std::condition_variable Changed;
  std::vector<std::coroutine_handle<>> Queue;
  bool Stopped = false;
};

struct Pool {
  std::array<Worker, 2> Workers;
  std::atomic<Value> Running = Tasks;
};

} // namespace

static Task leaf(Value X) { co_return work(X); }

static Task visit(Worker &Target, Value X) {
  const Value Before = co_await leaf(X);
  co_await Target.hop();
  co_return co_await leaf(Before);
}

static Task traveller(Pool &Threads, Value Id) {
  Value Sum = 0;
  for (Value I = Id; I < Id + HopsPerTask; ++I)
    Sum += co_await visit(Threads.Workers[I % 2], I);
  if (--Threads.Running == 0)
    for (Worker &Thread : Threads.Workers)
      Thread.stop();
  co_return Sum;
}

Outcome runWorkload() {
  Pool Threads;
  std::vector<Task> Travellers;
  Travellers.reserve(Tasks);
  for (Value Id = 0; Id < Tasks; ++Id)
    Travellers.emplace_back(traveller(Threads, Id)).start();

  std::thread Second([&Threads] { Threads.Workers[1].run(); });
  Threads.Workers[0].run();
  Second.join();

  Value Sum = 0;
  for (const Task &Traveller : Travellers)
    Sum += Traveller.result();
  return {Sum, Tasks * HopsPerTask};
}
