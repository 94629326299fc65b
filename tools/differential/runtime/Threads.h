// What a coroutine can learn of its thread, and how two threads meet.

#ifndef DIFFERENTIAL_THREADS_H
#define DIFFERENTIAL_THREADS_H

#include <atomic>
#include <cstdint>
#include <pthread.h>
#include <sched.h>

/// Starts at zero on each thread, so its value tells them apart.
inline thread_local unsigned PerThread;

/// The thread that runs the program at present.
struct ActiveThread {
  static inline pthread_t Id;
  static inline void *Pointer;

  [[gnu::noinline]] static void claim() {
    Id = pthread_self();
    Pointer = __builtin_thread_pointer();
  }

  /// Both give 0, unless the thread was asked about too early or too late.
  static unsigned idDiffers() { return pthread_self() != Id; }
  static unsigned pointerDiffers() {
    return reinterpret_cast<std::uintptr_t>(__builtin_thread_pointer()) ^
           reinterpret_cast<std::uintptr_t>(Pointer);
  }
};

/// A parent that is resumed on another thread blocks here until its child has
/// finished. The child first waits for it to arrive, so the two always overlap.
class Rendezvous {
  enum Stage { Unused, Released, Arrived, Finished };
  std::atomic<Stage> Now = Unused;

  void waitFor(Stage Wanted) const {
    while (Now.load(std::memory_order_acquire) != Wanted)
      sched_yield();
  }

public:
  bool used() const { return Now.load(std::memory_order_acquire) != Unused; }
  void release() { Now.store(Released, std::memory_order_relaxed); }
  void awaitParent() const { waitFor(Arrived); }
  void finish() { Now.store(Finished, std::memory_order_release); }

  void join() {
    Stage Seen = Released;
    if (Now.compare_exchange_strong(Seen, Arrived))
      waitFor(Finished);
  }
};

#endif // DIFFERENTIAL_THREADS_H
