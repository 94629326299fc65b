// Tasks, from the ordinary lazy one to those that only look like it.

#ifndef DIFFERENTIAL_TASK_H
#define DIFFERENTIAL_TASK_H

#include "Loop.h"
#include "Promise.h"

#include <type_traits>

/// What awaiting a task does. Those marked "rarely" otherwise transfer.
enum class StartStyle {
  Transfer, ///< Returns the child's handle.
  Checked,  ///< The same, unless the child is done. It can be awaited twice.
  Eager,    ///< Nothing: the child has run since it was called.
  Nested,   ///< Resumes the child inside await_suspend.
  Queue,    ///< Leaves the child to the loop.
  Skip,     ///< Rarely returns the parent's handle, and the child never runs.
  Thread,   ///< Rarely hands the child to a thread.
  Destroy,  ///< Rarely destroys the parent.
};

/// What a task does at its final suspension.
enum class FinishStyle {
  Transfer, ///< Returns the parent's handle.
  Checked,  ///< The same, after testing that there is a parent.
  Nested,   ///< Resumes the parent inside await_suspend.
  Queue,    ///< Leaves the parent to the loop.
  Vanish,   ///< Destroys itself, then transfers.
  Thread,   ///< Hands the parent to a thread.
  Destroy,  ///< Rarely destroys the parent.
};

template <int> struct Unused {};
template <bool Needed, class Type, int Distinct>
using MemberIf = std::conditional_t<Needed, Type, Unused<Distinct>>;

template <class Derived, class Policy, class Errors, bool Wide,
          StartStyle Start, FinishStyle Finish>
struct BasicTask {
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;
  static constexpr bool Queues =
      Start == StartStyle::Queue || Finish == FinishStyle::Queue;
  static constexpr bool Vanishes = Finish == FinishStyle::Vanish;

  struct FinalAwaiter : std::suspend_always {
    AnyHandle await_suspend(Handle Child) noexcept {
      promise_type &Promise = Child.promise();
      AnyHandle Parent = Promise.Parent;
      if constexpr (Finish == FinishStyle::Checked) {
        if (!Parent)
          return std::noop_coroutine();
      } else if constexpr (Finish == FinishStyle::Nested) {
        Parent.resume();
        return std::noop_coroutine();
      } else if constexpr (Finish == FinishStyle::Queue) {
        Loop::Current->enqueue(Promise.Place, Parent);
        return std::noop_coroutine();
      } else if constexpr (Finish == FinishStyle::Thread) {
        Loop::Current->post(Parent);
        return std::noop_coroutine();
      } else if constexpr (Finish == FinishStyle::Destroy) {
        if (rarely()) {
          Loop::Current->destroyRoot();
          return std::noop_coroutine();
        }
      } else if constexpr (Vanishes) {
        if (BasicTask *Owner = Promise.Owner) {
          Owner->Kept = Promise.Value;
          std::exchange(Owner->Self, {}).destroy();
        }
      }
      return Parent;
    }
  };

  struct promise_type : Counted<Wide>, Policy, Errors {
    AnyHandle Parent = Finish == FinishStyle::Checked
                           ? AnyHandle()
                           : AnyHandle(std::noop_coroutine());
    unsigned Value = 0;
    [[no_unique_address]] MemberIf<Queues, Ticket, 0> Place;
    [[no_unique_address]] MemberIf<Vanishes, BasicTask *, 1> Owner{};

    using Counted<Wide>::Counted;
    Derived get_return_object() { return Derived(Handle::from_promise(*this)); }
    auto initial_suspend() noexcept {
      return std::conditional_t<Start == StartStyle::Eager, std::suspend_never,
                                std::suspend_always>();
    }
    FinalAwaiter final_suspend() noexcept { return {}; }
    void return_value(unsigned Result) { Value = Result; }
    unsigned result() const {
      this->check();
      return Value;
    }
  };

  struct Awaiter {
    Handle Child;
    [[no_unique_address]] MemberIf<Vanishes, BasicTask *, 0> Owner{};

    bool await_ready() const {
      return (Start == StartStyle::Eager || Start == StartStyle::Checked) &&
             Child.done();
    }

    auto await_suspend(AnyHandle Parent) {
      if constexpr (Start == StartStyle::Nested) {
        Child.resume();
        if (Child.done())
          return false;
        link(Parent);
        return true;
      } else if constexpr (Start == StartStyle::Eager) {
        link(Parent);
      } else {
        link(Parent);
        return next(Parent);
      }
    }

    unsigned await_resume() const {
      if constexpr (Vanishes)
        if (!Owner->Self)
          return Owner->Kept;
      return Child.promise().result();
    }

    void link(AnyHandle Parent) {
      Child.promise().Parent = Parent;
      if constexpr (Vanishes)
        Child.promise().Owner = Owner;
    }

    AnyHandle next(AnyHandle Parent) {
      if constexpr (Start == StartStyle::Queue) {
        Loop::Current->enqueue(Child.promise().Place, Child);
        return std::noop_coroutine();
      } else if constexpr (Start != StartStyle::Transfer &&
                           Start != StartStyle::Checked) {
        if (!rarely())
          return Child;
        if constexpr (Start == StartStyle::Skip)
          return Parent;
        else if constexpr (Start == StartStyle::Thread)
          Loop::Current->post(Child);
        else
          Loop::Current->destroyRoot();
        return std::noop_coroutine();
      }
      return Child;
    }
  };

  AnyHandle Self;
  [[no_unique_address]] MemberIf<Vanishes, unsigned, 0> Kept{};

  BasicTask() = default;
  explicit BasicTask(Handle Owned) : Self(Owned) {}
  BasicTask(BasicTask &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  BasicTask &operator=(BasicTask &&Other) noexcept {
    if (Self)
      Self.destroy();
    Self = std::exchange(Other.Self, {});
    return *this;
  }
  ~BasicTask() {
    if (Self)
      Self.destroy();
  }

  Handle typed() const { return Handle::from_address(Self.address()); }

  Awaiter operator co_await() {
    if constexpr (Vanishes)
      return {typed(), this};
    else
      return {typed()};
  }

  /// Runs the task on the current loop. Gives 0 where it is cancelled,
  /// destroyed, or left with nothing to resume it.
  template <bool Threads = false> unsigned run() {
    Loop &Runner = *Loop::Current;
    Runner.Root = &Self;
    bool Started = Start == StartStyle::Eager;
    while (Self && !Self.done()) {
      if ((Started && !Runner.Queue) || cancelled())
        return 0;
      AnyHandle Next = std::exchange(Started, true) ? Runner.dequeue() : Self;
      if constexpr (Threads)
        Runner.resumeBesideThread(Next);
      else
        Next.resume();
    }
    return Self ? typed().promise().result() : 0;
  }
};

template <class Policy, class Errors, bool Wide, StartStyle Start,
          FinishStyle Finish>
struct Task : BasicTask<Task<Policy, Errors, Wide, Start, Finish>, Policy,
                        Errors, Wide, Start, Finish> {
  using Task::BasicTask::BasicTask;
};

template <class Policy, class Errors, bool Wide, StartStyle Start,
          FinishStyle Finish>
struct MUST_ELIDE_AWAITED AwaitedTask
    : BasicTask<AwaitedTask<Policy, Errors, Wide, Start, Finish>, Policy,
                Errors, Wide, Start, Finish> {
  using AwaitedTask::BasicTask::BasicTask;
};

/// Awaits two lazy tasks. The first returns to the second and not to the
/// parent, or is rarely passed over.
template <class Derived> struct Relay : std::suspend_always {
  Derived::Handle First, Second;

  Relay(const Derived &One, const Derived &Two)
      : First(One.typed()), Second(Two.typed()) {}
  AnyHandle await_suspend(AnyHandle Parent) {
    First.promise().Parent = Second;
    Second.promise().Parent = Parent;
    return rarely() ? Second : First;
  }
  unsigned await_resume() const {
    return mix(First.promise().result(), Second.promise().result());
  }
};

#endif // DIFFERENTIAL_TASK_H
