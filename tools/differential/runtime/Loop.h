// The run loop, and the awaiters that talk to it.
//
// Each plain function that runs tasks has a loop of its own, which resumes only
// that function's descendants. So nothing destroys a coroutine that is running.

#ifndef DIFFERENTIAL_LOOP_H
#define DIFFERENTIAL_LOOP_H

#include "Threads.h"
#include "Trace.h"

#include <atomic>
#include <coroutine>
#include <pthread.h>
#include <unistd.h>
#include <utility>

using AnyHandle = std::coroutine_handle<>;

/// How many suspensions are resumed before one is cancelled.
inline int ResumptionsLeft;
inline bool cancelled() { return ResumptionsLeft-- == 0; }

/// How many recursive calls this run may still make.
inline int RecursionsLeft;
inline bool mayRecurse() { return RecursionsLeft-- > 0; }

/// A place in a loop's queue, given up on destruction.
struct Ticket {
  AnyHandle Waiting;
  Ticket *Next = nullptr;
  Ticket **Link = nullptr;

  Ticket() = default;
  Ticket(Ticket &&) = delete;
  ~Ticket() { leave(); }

  void leave() {
    if (!Link)
      return;
    *Link = Next;
    if (Next)
      Next->Link = Link;
    Link = nullptr;
  }
};

struct TicketQueue {
  Ticket *Queue = nullptr;

  void enqueue(Ticket &Place, AnyHandle Waiting) {
    Ticket **Last = &Queue;
    while (*Last)
      Last = &(*Last)->Next;
    Place.Waiting = Waiting;
    Place.Next = nullptr;
    Place.Link = Last;
    *Last = &Place;
  }

  AnyHandle dequeue() {
    Ticket *First = Queue;
    First->leave();
    return First->Waiting;
  }
};

struct Loop : TicketQueue {
  static inline Loop *Current;
  Loop *Outer = std::exchange(Current, this);
  /// The handle inside the task that is being run.
  AnyHandle *Root = nullptr;
  std::atomic<void *> *Mailbox = nullptr;

  ~Loop() { Current = Outer; }

  /// Destroys every coroutine from the root down, the calling one included.
  void destroyRoot() { std::exchange(*Root, {}).destroy(); }

  /// Gives a coroutine to the other thread, which owns the whole program state
  /// from then on. The caller must return to the loop and touch nothing.
  void post(AnyHandle Waiting) {
    Mailbox->store(Waiting.address(), std::memory_order_release);
  }

  /// Resumes a coroutine while another thread waits for post().
  [[gnu::noinline]] void resumeBesideThread(AnyHandle Waiting) {
    std::atomic<void *> Posted = nullptr;
    Mailbox = &Posted;
    pthread_t Thread;
    if (pthread_create(&Thread, nullptr, serve, &Posted) != 0)
      std::abort();
    ActiveThread::claim();
    Waiting.resume();
    void *Empty = nullptr;
    Posted.compare_exchange_strong(Empty, &Posted, std::memory_order_relaxed);
    pthread_join(Thread, nullptr);
    ActiveThread::claim();
  }

  /// A mailbox that holds its own address is closed.
  static void *serve(void *Box) {
    auto &Posted = *static_cast<std::atomic<void *> *>(Box);
    void *Address = nullptr;
    while (!(Address = Posted.load(std::memory_order_acquire)))
      usleep(1);
    if (Address != Box)
      Current->resumeBesideThread(AnyHandle::from_address(Address));
    return nullptr;
  }
};

/// Really suspends: the loop resumes or cancels the coroutine.
struct YieldToLoop : std::suspend_always {
  Ticket Place;
  void await_suspend(AnyHandle Self) { Loop::Current->enqueue(Place, Self); }
};

/// Is mostly ready, like a read from a buffer.
struct RarelyYield : YieldToLoop {
  bool await_ready() const { return !rarely(); }
};

/// Mostly finds, once suspended, that it need not wait.
struct RarelyStay : YieldToLoop {
  bool await_suspend(AnyHandle Self) {
    if (!rarely())
      return false;
    YieldToLoop::await_suspend(Self);
    return true;
  }
};

struct TransferToSelf : std::suspend_always {
  AnyHandle await_suspend(AnyHandle Self) { return Self; }
};

struct DeclineToSuspend : std::suspend_always {
  bool await_suspend(AnyHandle) { return false; }
};

struct ResumeInline : std::suspend_always {
  void await_suspend(AnyHandle Self) { Self.resume(); }
};

struct MoveToThread : std::suspend_always {
  void await_suspend(AnyHandle Self) { Loop::Current->post(Self); }
};

struct DestroyRoot : std::suspend_always {
  void await_suspend(AnyHandle) { Loop::Current->destroyRoot(); }
};

struct DestroySelf : std::suspend_always {
  void await_suspend(AnyHandle Self) { Self.destroy(); }
};

struct ThrowOnSuspend : std::suspend_always {
  void await_suspend(AnyHandle) { throw Failure{3}; }
};

#endif // DIFFERENTIAL_LOOP_H
