// Tasks, from the ordinary lazy one to those that only look like it.

#ifndef DIFFERENTIAL_TASK_H
#define DIFFERENTIAL_TASK_H

#include "Context.h"
#include "Locals.h"
#include "Promise.h"
#include "Stack.h"
#include "Style.h"
#include "Watch.h"

#include <type_traits>

template <int> struct Unused {};
template <bool Needed, class Type, int Distinct>
using MemberIf = std::conditional_t<Needed, Type, Unused<Distinct>>;

template <class Derived, class Policy, class Errors, bool Wide, Style How>
struct BasicTask {
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;
  static constexpr StartStyle Start = How.Start;
  static constexpr FinishStyle Finish = How.Finish;
  static constexpr bool Queues =
      Start == StartStyle::Queue || Finish == FinishStyle::Queue;
  static constexpr bool Vanishes = Finish == FinishStyle::Vanish;
  static constexpr bool Joins = Finish == FinishStyle::Join;
  static constexpr bool Exchanges = Finish == FinishStyle::Atomic;

  struct FinalAwaiter : std::suspend_always {
    AnyHandle await_suspend(Handle Child) noexcept {
      promise_type &Promise = Child.promise();
      AnyHandle Parent = Promise.Parent;
      if constexpr (How.ThreadLocal)
        note(++PerThread);
      if constexpr (Joins) {
        if (Promise.Meeting.used()) {
          Promise.Meeting.finish();
          return std::noop_coroutine();
        }
      }
      if constexpr (How.Inspects)
        note(Child.done() + 2 * (Parent && Parent.done()));
      if constexpr (Finish == FinishStyle::Checked || Joins) {
        if (!Parent)
          return std::noop_coroutine();
      } else if constexpr (Exchanges) {
        if (!Promise.Awaited.exchange(true, std::memory_order_acq_rel))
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
    AnyHandle Parent = Finish == FinishStyle::Checked || Joins
                           ? AnyHandle()
                           : AnyHandle(std::noop_coroutine());
    std::conditional_t<How.Vector, VectorResult, unsigned> Value{};
    [[no_unique_address]] MemberIf<Queues, Ticket, 0> Place;
    [[no_unique_address]] MemberIf<Vanishes, BasicTask *, 1> Owner{};
    [[no_unique_address]] MemberIf<How.Contextual, Context, 2> Shared;
    [[no_unique_address]] MemberIf<Exchanges, std::atomic<bool>, 3> Awaited{};
    [[no_unique_address]] MemberIf<Joins, Rendezvous, 4> Meeting;
    [[no_unique_address]] MemberIf<How.Shielded, bool, 5> Elided{};

    using Counted<Wide>::Counted;
    Derived get_return_object() {
      if constexpr (How.ThreadLocal)
        Value = PerThread;
      if constexpr (How.Shielded)
        Elided = PredictionsHold && Frames.JustElided;
      return Derived(Handle::from_promise(*this));
    }
    auto initial_suspend() noexcept {
      return std::conditional_t<Start == StartStyle::Eager, std::suspend_never,
                                std::suspend_always>();
    }
    FinalAwaiter final_suspend() noexcept { return {}; }
    std::suspend_never yield_value(NewContext Next) {
      Shared.Value = Next.Value;
      return {};
    }
    Ready<Context &> yield_value(OwnContext) { return {{}, Shared}; }
    Ready<Handle> yield_value(OwnHandle) {
      return {{}, Handle::from_promise(*this)};
    }

    void return_value(unsigned Result) {
      Value = Result;
      if constexpr (Joins) {
        if (Parent && Result % 2) {
          Meeting.release();
          Loop::Current->post(Parent);
          Meeting.awaitParent();
        }
      }
    }

    void returnTo(AnyHandle Waiting) {
      Parent = Waiting;
      if constexpr (Exchanges)
        Awaited.store(true, std::memory_order_release);
    }
    unsigned peek() const {
      if constexpr (How.Contextual)
        return Value + Shared.Value;
      return Value;
    }
    unsigned result() const {
      this->check();
      return peek();
    }
  };

  /// Stock LLVM assumes that a direct call to a noexcept coroutine's resume
  /// function cannot throw, though a child that it transfers to can. This
  /// leaves such calls to the plugin alone, for the frames that it places.
  static AnyHandle shield(Handle Owner, AnyHandle Next) {
    if constexpr (How.Shielded)
      if (!Owner.promise().Elided)
        return AnyHandle::from_address(opaque(Next.address()));
    return Next;
  }

  struct Awaiter {
    Handle Child;
    [[no_unique_address]] MemberIf<Vanishes, BasicTask *, 0> Owner{};

    bool await_ready() const {
      return (Start == StartStyle::Eager || Start == StartStyle::Checked) &&
             Child.done();
    }

    auto await_suspend(
        std::conditional_t<How.Contextual, ParentWithContext, AnyHandle>
            Parent) {
      if constexpr (How.Contextual)
        Parent.template passOn<How.Linked>(Child.promise().Shared);
      if constexpr (How.Inspects) {
        if (Parent.done() || Parent.address() == Child.address())
          __builtin_trap();
        note(Child.done());
      }
      if constexpr (How.ThreadLocal)
        note(PerThread);
      if constexpr (Start == StartStyle::Nested) {
        shield(Child, Child).resume();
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
      if constexpr (Joins)
        Child.promise().Meeting.join();
      if constexpr (Vanishes)
        if (!Owner->Self)
          return Owner->Kept;
      return Child.promise().result();
    }

    void link(AnyHandle Parent) {
      Child.promise().returnTo(Parent);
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
  template <Driver Kind = Driver::Direct> unsigned run() {
    Loop &Runner = *Loop::Current;
    Runner.Root = &Self;
    [[maybe_unused]] std::uint64_t Run = Trace;
    bool Started = Start == StartStyle::Eager;
    while (Self && !Self.done()) {
      if ((Started && !Runner.Queue) || cancelled())
        return 0;
      AnyHandle Next = std::exchange(Started, true) ? Runner.dequeue() : Self;
      if constexpr (Kind == Driver::Threads)
        Runner.resumeBesideThread(Next);
      else if constexpr (Kind == Driver::Measured)
        resumeMeasured(Next, Run);
      else
        shield(typed(), Next).resume();
      if constexpr (How.Inspects)
        Watch::survey(&Runner);
    }
    return Self ? typed().promise().result() : 0;
  }
};

template <class Policy, class Errors, bool Wide, Style How>
struct Task
    : BasicTask<Task<Policy, Errors, Wide, How>, Policy, Errors, Wide, How> {
  using Task::BasicTask::BasicTask;
};

template <class Policy, class Errors, bool Wide, Style How>
struct MUST_ELIDE_AWAITED AwaitedTask
    : BasicTask<AwaitedTask<Policy, Errors, Wide, How>, Policy, Errors, Wide,
                How> {
  using AwaitedTask::BasicTask::BasicTask;
};

#endif // DIFFERENTIAL_TASK_H
