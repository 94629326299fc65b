// Tasks that run on a thread pool, as in section 6 of P2477R3.
//
// Every task's handle goes through a queue to another thread, so the optimiser
// cannot see that a child ends before its parent. The author of Task knows it,
// and says so in one function. The whole tree of frames then lives on the stack
// of main.

#include "heap_counter.h"

#include <must_elide.hpp>

#include <condition_variable>
#include <coroutine>
#include <cstdio>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

/// Threads that resume coroutines. Its list runs through the waiting jobs, so
/// it allocates nothing once it has started.
class ThreadPool {
public:
  struct Job {
    std::coroutine_handle<> Coroutine;
    Job *Next = nullptr;
  };

  ThreadPool() {
    for (std::thread &Worker : Workers)
      Worker = std::thread([this] { work(); });
  }

  void submit(Job &Ready) {
    std::lock_guard Lock(Mutex);
    Ready.Next = std::exchange(Waiting, &Ready);
    Changed.notify_one();
  }

  /// Lets the workers leave once no job waits.
  void stop() {
    std::lock_guard Lock(Mutex);
    Stopped = true;
    Changed.notify_all();
  }

  void join() {
    for (std::thread &Worker : Workers)
      Worker.join();
  }

private:
  void work() {
    while (std::coroutine_handle<> Coroutine = take())
      Coroutine.resume();
  }

  std::coroutine_handle<> take() {
    std::unique_lock Lock(Mutex);
    Changed.wait(Lock, [this] { return Waiting || Stopped; });
    if (!Waiting)
      return nullptr;
    return std::exchange(Waiting, Waiting->Next)->Coroutine;
  }

  std::mutex Mutex;
  std::condition_variable Changed;
  Job *Waiting = nullptr;
  bool Stopped = false;
  std::thread Workers[4];
};

/// A coroutine that starts on the pool when it is awaited. The pool is its
/// first parameter.
class Task {
public:
  struct promise_type {
    static constexpr std::coro_elision must_elide() {
      return std::coro_elision::always;
    }

    promise_type(ThreadPool &Pool, auto &&...) : Pool(Pool) {}

    struct Finish : std::suspend_always {
      std::coroutine_handle<>
      await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
        if (Self.promise().Parent)
          return Self.promise().Parent;
        Self.promise().Pool.stop();
        return std::noop_coroutine();
      }
    };

    Task get_return_object() { return Task(*this); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    Finish final_suspend() noexcept { return {}; }
    void return_value(long Result) { Value = Result; }
    void unhandled_exception() { std::terminate(); }

    ThreadPool &Pool;
    ThreadPool::Job Start;
    std::coroutine_handle<> Parent;
    long Value = 0;
  };

  Task(const Task &) = delete;
  ~Task() { Promise.Start.Coroutine.destroy(); }

  bool await_ready() const { return false; }
  void await_suspend(std::coroutine_handle<> Parent) const {
    Promise.Parent = Parent;
    Promise.Pool.submit(Promise.Start);
  }
  long await_resume() const { return Promise.Value; }

  /// Runs this as the outermost task. The pool stops when it ends.
  long run() const {
    Promise.Pool.submit(Promise.Start);
    Promise.Pool.join();
    return Promise.Value;
  }

private:
  explicit Task(promise_type &Promise) : Promise(Promise) {
    Promise.Start.Coroutine =
        std::coroutine_handle<promise_type>::from_promise(Promise);
  }

  promise_type &Promise;
};

static Task price(ThreadPool &, int Item) { co_return 100 + Item % 7; }

static Task shipping(ThreadPool &, int Item) { co_return 5 + Item % 3; }

static Task quote(ThreadPool &Pool, int Item) {
  long Price = co_await price(Pool, Item);
  co_return Price + co_await shipping(Pool, Item);
}

static Task serve(ThreadPool &Pool, int Requests) {
  long Total = 0;
  for (int Item = 0; Item < Requests; ++Item)
    Total += co_await quote(Pool, Item);
  co_return Total;
}

int main() {
  constexpr int Requests = 1000;
  ThreadPool Pool;
  HeapCounter Heap;
  long Total = serve(Pool, Requests).run();
  std::printf("%d requests: total %ld, heap allocations: %ld\n", Requests,
              Total, Heap.allocations());
}
