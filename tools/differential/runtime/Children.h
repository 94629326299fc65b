// Tasks, asynchronous generators and generators that nest, in any protocol of
// HandOver.h. `Base` is one of the promise bases of Bare.h.

#ifndef DIFFERENTIAL_CHILDREN_H
#define DIFFERENTIAL_CHILDREN_H

#include "Bare.h"
#include "HandOver.h"

/// Owns a frame, and can come to own another or none.
template <class Promise> class Holder {
public:
  using promise_type = Promise;
  using Handle = std::coroutine_handle<Promise>;

  explicit Holder(Promise &Of) noexcept : Self(Handle::from_promise(Of)) {}
  Holder(Holder &&Other) noexcept : Self(std::exchange(Other.Self, nullptr)) {}
  Holder &operator=(Holder &&Other) noexcept {
    reset();
    Self = std::exchange(Other.Self, nullptr);
    return *this;
  }
  ~Holder() { reset(); }

  explicit operator bool() const noexcept { return bool(Self); }
  void swap(Holder &Other) noexcept { std::swap(Self, Other.Self); }
  void reset() noexcept {
    if (Self)
      std::exchange(Self, nullptr).destroy();
  }

  Handle Self;
};

template <class Base, Protocol P> struct Job;

template <class Base, Protocol P> struct JobPromise : Base, ChildState<P> {
  Job<Base, P> get_return_object() noexcept { return Job<Base, P>(*this); }
  void return_value(unsigned Returned) noexcept { Value = Returned; }
  unsigned result() const {
    this->rethrow();
    return Value;
  }

  unsigned Value = 0;
};

template <class Base, Protocol P>
struct MUST_ELIDE_AWAITED Job : Holder<JobPromise<Base, P>> {
  using Holder<JobPromise<Base, P>>::Holder;

  static constexpr bool IsLazy = P.In != Entry::Eager;

  struct Awaiter : Enter<P, JobPromise<Base, P>> {
    unsigned await_resume() const { return this->Child.promise().result(); }
  };
  Awaiter operator co_await() const noexcept { return {{this->Self}}; }

  /// Runs a task that never waits.
  unsigned run() const {
    if (IsLazy && !(P.Repeatable && this->Self.done()))
      this->Self.resume();
    return this->Self.promise().result();
  }
};

/// The part of a promise that holds what was yielded: a copy, or the address of
/// a local or a temporary. The consumer may write to it.
template <class Item, bool Copies> struct Yielded {
  void hold(Item &Given) noexcept { Held = &Given; }
  Item *item() noexcept { return Held; }

  Item *Held = nullptr;
};

template <class Item> struct Yielded<Item, true> {
  void hold(Item &Given) noexcept { Held = Given; }
  Item *item() noexcept { return &Held; }

  Item Held{};
};

template <Protocol P, class Item, bool Copies> struct Stream;

template <Protocol P, class Item, bool Copies>
struct StreamPromise : Always, ChildState<P>, Yielded<Item, Copies> {
  auto get_return_object() noexcept { return Stream<P, Item, Copies>(*this); }
  auto yield_value(Item &Given) noexcept {
    this->hold(Given);
    return this->final_suspend();
  }
  auto yield_value(Item &&Given) noexcept { return yield_value(Given); }
  void return_void() noexcept {}
};

/// An asynchronous generator.
template <Protocol P, class Item, bool Copies>
struct Stream : Holder<StreamPromise<P, Item, Copies>> {
  using Holder<StreamPromise<P, Item, Copies>>::Holder;

  struct Awaiter : Enter<P, StreamPromise<P, Item, Copies>> {
    Item *await_resume() const {
      this->Child.promise().rethrow();
      return this->Child.done() ? nullptr : this->Child.promise().item();
    }
  };
  Awaiter next() const noexcept {
    // An exception from below may pass the stream by, before it has yielded.
    if constexpr (P.Thrown == Errors::Rethrow && !Copies)
      this->Self.promise().Held = nullptr;
    return {{this->Self}};
  }
};

template <Protocol P, class Item, bool Copies> struct Sequence;

/// The outermost generator's promise names the innermost, which is the one to
/// resume. With Exit::Transfer, generators enter and leave one another by
/// symmetric transfer. Otherwise next() goes round a loop.
template <Protocol P, class Item, bool Copies>
struct SequencePromise : Always, ErrorState<P.Thrown>, Yielded<Item, Copies> {
  using Object = Sequence<P, Item, Copies>;
  using Handle = std::coroutine_handle<SequencePromise>;

  auto switchTo(Handle Next) noexcept {
    Root->Innermost = Next;
    if constexpr (P.Out == Exit::Transfer)
      return std::coroutine_handle<>(Next);
    else
      Root->HasSwitched = true;
  }

  struct Nest {
    bool await_ready() const noexcept { return Inner.promise().HasStarted; }
    auto await_suspend(Handle Outer) const noexcept {
      Inner.promise().HasStarted = true;
      Inner.promise().Root = Outer.promise().Root;
      Inner.promise().Parent = Outer;
      return Outer.promise().switchTo(Inner);
    }
    void await_resume() const { Inner.promise().rethrow(); }

    Handle Inner;
  };

  struct Leave : std::suspend_always {
    auto await_suspend(Handle Self) const noexcept {
      if (Handle Outer = Self.promise().Parent)
        return Self.promise().switchTo(Outer);
      if constexpr (P.Out == Exit::Transfer)
        return std::coroutine_handle<>(std::noop_coroutine());
    }
  };

  Object get_return_object() noexcept { return Object(*this); }
  std::suspend_always initial_suspend() noexcept { return {}; }
  Leave final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(Item &Given) noexcept {
    Root->hold(Given);
    return {};
  }
  auto yield_value(Item &&Given) noexcept { return yield_value(Given); }
  /// Yields all items of \p Inner, unless it has been started.
  Nest yield_value(const Object &Inner) noexcept { return {Inner.Self}; }
  void return_void() noexcept {}
  void unhandled_exception() {
    if (P.Thrown != Errors::Trap && !Parent)
      throw;
    ErrorState<P.Thrown>::unhandled_exception();
  }

  Handle Innermost = Handle::from_promise(*this);
  Handle Parent;
  SequencePromise *Root = this;
  bool HasStarted = false;
  bool HasSwitched = false;
};

/// A generator that can nest, as std::generator can.
template <Protocol P, class Item, bool Copies>
struct Sequence : Holder<SequencePromise<P, Item, Copies>> {
  using Holder<SequencePromise<P, Item, Copies>>::Holder;

  Item *next() const {
    if (P.Repeatable && this->Self.done())
      return nullptr;
    auto &Root = this->Self.promise();
    Root.HasStarted = true;
    do
      Root.Innermost.resume();
    while (P.Out == Exit::Resume && std::exchange(Root.HasSwitched, false));
    return this->Self.done() ? nullptr : Root.item();
  }
};

#endif // DIFFERENTIAL_CHILDREN_H
