// A single-threaded queue of suspended coroutines, which allocates nothing.

#ifndef BENCHMARKS_RUNLOOP_H
#define BENCHMARKS_RUNLOOP_H

#include <coroutine>

class RunLoop {
public:
  struct Yield : std::suspend_always {
    void await_suspend(std::coroutine_handle<> Suspended) noexcept {
      Waiter = Suspended;
      *Loop->Tail = this;
      Loop->Tail = &Next;
    }

    RunLoop *Loop;
    std::coroutine_handle<> Waiter = nullptr;
    Yield *Next = nullptr;
  };

  /// Awaiting the result puts the coroutine at the back of the queue.
  Yield yield() { return {{}, this}; }

  void drain() {
    while (const Yield *Front = Head) {
      Head = Front->Next;
      if (!Head)
        Tail = &Head;
      Front->Waiter.resume();
    }
  }

private:
  Yield *Head = nullptr;
  Yield **Tail = &Head;
};

#endif // BENCHMARKS_RUNLOOP_H
