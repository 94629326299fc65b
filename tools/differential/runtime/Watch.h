// Code outside a coroutine that looks at its frame.

#ifndef DIFFERENTIAL_WATCH_H
#define DIFFERENTIAL_WATCH_H

#include "Loop.h"

/// Lists a task for as long as it lives itself.
class Watch {
  static inline Watch *First;
  Watch *Next = First;
  Watch **Link = &First;
  const Loop *Runner = Loop::Current;
  AnyHandle Own;
  /// Points to null once the task is destroyed or moved from.
  const AnyHandle *Frame;
  unsigned (*Read)(AnyHandle);

  template <class Handle> static unsigned read(AnyHandle Watched) {
    return Handle::from_address(Watched.address()).promise().peek();
  }

  Watch(const AnyHandle *Watched, unsigned (*Reader)(AnyHandle))
      : Frame(Watched), Read(Reader) {
    if (Next)
      Next->Link = &Next;
    First = this;
  }

public:
  template <class Promise>
  explicit Watch(std::coroutine_handle<Promise> Self)
      : Watch(&Own, read<std::coroutine_handle<Promise>>) {
    Own = Self;
  }
  template <class Task>
  explicit Watch(const Task *Held)
      : Watch(&Held->Self, read<typename Task::Handle>) {}
  Watch(Watch &&) = delete;
  ~Watch() {
    *Link = Next;
    if (Next)
      Next->Link = Link;
  }

  /// Reads every listed promise. The tasks of an idle loop are all suspended,
  /// so those are also asked whether they are done.
  [[gnu::noinline]] static void survey(const Loop *Idle = nullptr) {
    for (const Watch *Each = First; Each; Each = Each->Next) {
      if (!*Each->Frame)
        continue;
      note(Each->Read(*Each->Frame));
      if (Each->Runner == Idle)
        note(Each->Frame->done());
    }
  }
};

/// A local that looks while its coroutine returns, unwinds or is destroyed.
struct Onlooker {
  explicit Onlooker(unsigned Value) { note(Value); }
  ~Onlooker() { Watch::survey(); }
};

#endif // DIFFERENTIAL_WATCH_H
