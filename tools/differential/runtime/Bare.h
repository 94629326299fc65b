// Coroutine types that record nothing and throw nothing. Once a child of these
// types is inlined, only its own loads and stores are left of it.

#ifndef DIFFERENTIAL_BARE_H
#define DIFFERENTIAL_BARE_H

#include <coroutine>
#include <cstdlib>
#include <must_elide.hpp>

/// Frames that were expected on the heap, that went there, and that still are.
inline long HeapCalls, HeapFrames, LiveHeapFrames;

#define ON_HEAP(...) (++HeapCalls, MUST_NOT_ELIDE(__VA_ARGS__))

[[gnu::noinline]] inline void barrier() noexcept {
  asm volatile("" : : : "memory");
}

// The bases of promises, which say where frames go.

/// By the awaited rule, to slots and to the frame stack. It counts nothing.
struct Stacked {};

/// By the awaited rule, to slots.
struct Awaited {
  [[gnu::noinline]] static void *operator new(std::size_t Bytes) {
    ++HeapFrames;
    ++LiveHeapFrames;
    return __builtin_memset(std::malloc(Bytes), 0xa5, Bytes);
  }
  [[gnu::noinline]] static void operator delete(void *Frame) {
    --LiveHeapFrames;
    std::free(Frame);
  }
};

struct Always : Awaited {
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::always;
  }
};

/// Makes each ramp that much longer. LLVM's inliner and the plugin's then
/// differ on which ramps to take.
template <int Calls> struct Heavy : Always {
  [[gnu::always_inline]] Heavy() { weigh<Calls>(); }

  template <int Left> [[gnu::always_inline]] static void weigh() {
    barrier();
    if constexpr (Left > 1)
      weigh<Left - 1>();
  }
};

/// The task that has really suspended.
inline std::coroutine_handle<> Waiting;

struct Pause {
  bool Wanted;

  bool await_ready() const noexcept { return !Wanted; }
  void await_suspend(std::coroutine_handle<> Self) noexcept { Waiting = Self; }
  void await_resume() noexcept {}
};

template <class Base, class Result> struct BarePromise : Base {
  Result Value{};

  void unhandled_exception() noexcept { __builtin_trap(); }
};

template <class Promise> class Owner {
public:
  using promise_type = Promise;
  using Handle = std::coroutine_handle<Promise>;

  explicit Owner(Promise &Of) noexcept : Self(Handle::from_promise(Of)) {}
  Owner(const Owner &) = delete;
  ~Owner() { Self.destroy(); }

  Handle Self;
};

template <class Base> struct Yielder;

template <class Base> struct YielderPromise : BarePromise<Base, unsigned> {
  Yielder<Base> get_return_object() noexcept { return Yielder<Base>(*this); }
  std::suspend_always initial_suspend() noexcept { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(unsigned Yielded) noexcept {
    this->Value = Yielded;
    return {};
  }
  void return_value(unsigned Last) noexcept { this->Value = Last; }
};

/// A generator, whose result is its last value.
template <class Base> struct Yielder : Owner<YielderPromise<Base>> {
  using Owner<YielderPromise<Base>>::Owner;

  bool done() const noexcept { return this->Self.done(); }
  unsigned next() const noexcept {
    if (!done())
      this->Self.resume();
    return this->Self.promise().Value;
  }
};

template <class Base, bool Eager, class Result> struct Worker;

template <class Base, bool Eager, class Result>
struct WorkerPromise : BarePromise<Base, Result> {
  using Task = Worker<Base, Eager, Result>;

  struct Start : std::suspend_always {
    bool await_ready() const noexcept { return Eager; }
  };
  struct Finish : std::suspend_always {
    auto await_suspend(std::coroutine_handle<WorkerPromise> Self) noexcept {
      return Self.promise().Parent;
    }
  };

  std::coroutine_handle<> Parent = std::noop_coroutine();

  Task get_return_object() noexcept { return Task(*this); }
  Start initial_suspend() noexcept { return {}; }
  Finish final_suspend() noexcept { return {}; }
  void return_value(Result Returned) noexcept { this->Value = Returned; }
};

/// A task that hands back by symmetric transfer.
template <class Base, bool Eager = false, class Result = unsigned>
struct MUST_ELIDE_AWAITED Worker : Owner<WorkerPromise<Base, Eager, Result>> {
  using Owner<WorkerPromise<Base, Eager, Result>>::Owner;

  bool await_ready() const noexcept { return Eager && this->Self.done(); }
  std::coroutine_handle<>
  await_suspend(std::coroutine_handle<> Parent) const noexcept {
    this->Self.promise().Parent = Parent;
    if constexpr (Eager)
      return std::noop_coroutine();
    return this->Self;
  }
  Result await_resume() const noexcept { return this->Self.promise().Value; }

  /// Runs a task that never pauses, or another up to its first pause.
  Result start() const noexcept {
    if constexpr (!Eager)
      this->Self.resume();
    return await_resume();
  }
  Result run() const noexcept {
    start();
    while (!this->Self.done())
      Waiting.resume();
    return await_resume();
  }
};

#endif // DIFFERENTIAL_BARE_H
