// The types and the hiding places of the programs that may dangle.

#ifndef DIFFERENTIAL_ESCAPES_H
#define DIFFERENTIAL_ESCAPES_H

#include <array>
#include <coroutine>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <must_elide.hpp>
#include <mutex>
#include <optional>
#include <thread>
#include <tuple>
#include <unistd.h>
#include <utility>
#include <variant>
#include <vector>

using AnyHandle = std::coroutine_handle<>;

/// The frames of the calls under test that have not been destroyed.
inline int LiveSubjects;

struct Subject {
  Subject() { __atomic_fetch_add(&LiveSubjects, 1, __ATOMIC_SEQ_CST); }
  ~Subject() { __atomic_fetch_sub(&LiveSubjects, 1, __ATOMIC_SEQ_CST); }
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::always;
  }
};
struct Bystander {};

enum class Ending { Destroys, DestroysIfDone, Leaves };

template <class Role, Ending End = Ending::Destroys> struct Lazy {
  struct promise_type : Role {
    Lazy get_return_object() {
      return Lazy(std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::abort(); }
  };

  explicit Lazy(AnyHandle Self = {}) : Self(Self) {}
  Lazy(Lazy &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  Lazy &operator=(Lazy Other) noexcept {
    std::swap(Self, Other.Self);
    return *this;
  }
  ~Lazy() {
    if constexpr (End == Ending::Destroys) {
      if (Self)
        Self.destroy();
    } else if (End == Ending::DestroysIfDone && Self && Self.done()) {
      Self.destroy();
    }
  }

  AnyHandle Self;
};

/// Starts at once, and destroys itself when it ends.
template <class Role> struct Eager {
  struct promise_type : Role {
    Eager get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::abort(); }
  };
};

template <class Type> using Shelf = std::list<Type>;
template <class Type> Shelf<Type> Global;
template <class Type> void keep(Type Owner) {
  Global<Type>.push_back(std::move(Owner));
}

template <class Type> struct Labelled {
  int Label;
  Type Content;
};

template <class Type> class Capsule {
  Type Content;

public:
  explicit Capsule(Type Given) : Content(std::move(Given)) {}
  Type open() { return std::move(Content); }
};

struct Erased {
  virtual ~Erased() = default;
  virtual void publish() = 0;
};
template <class Type> struct Concrete : Erased {
  explicit Concrete(Type Given) : Content(std::move(Given)) {}
  void publish() override { keep(std::move(Content)); }
  Type Content;
};

template <class Type> struct Executor {
  void post(Type Owner) const { Queue->push_back(std::move(Owner)); }
  std::shared_ptr<Shelf<Type>> Queue = std::make_shared<Shelf<Type>>();
};
template <class Type> Executor<Type> SharedExecutor;

template <class Type> struct Guard {
  Shelf<Type> *operator->() { return Guarded; }
  std::unique_lock<std::mutex> Lock;
  Shelf<Type> *Guarded;
};
template <class Type> Guard<Type> guard(Shelf<Type> &Guarded) {
  static std::mutex Mutex;
  return {std::unique_lock(Mutex), &Guarded};
}

template <class Type> struct OnExit {
  ~OnExit() { Out.push_back(std::move(Content)); }
  Shelf<Type> &Out;
  Type Content;
};

template <class Type> struct Deposit : std::suspend_always {
  bool await_suspend(AnyHandle) {
    Out.push_back(std::move(Content));
    return false;
  }
  Shelf<Type> &Out;
  Type Content;
};

template <class Type> Type *Published;
template <class Type> void takePublished() {
  keep(std::move(*Published<Type>));
}

template <class Type> void drop(Type) {}
template <class Type> Type relay(Type Owner, int Depth) {
  if (Depth)
    return relay(std::move(Owner), Depth - 1);
  return Owner;
}
template <class Type> void block(Type) {
  while (true)
    pause();
}
template <class Type> Lazy<Bystander> hold(Type) { co_return; }
template <class Type> Eager<Bystander> finishWith(Type) { co_return; }
template <class Type> Eager<Bystander> parkWith(Type) {
  co_await std::suspend_always();
}

/// Prints, for each scenario, whether its frame outlived its block.
inline void runEscapes(std::initializer_list<void (*)()> Scenarios) {
  for (auto Scenario : Scenarios) {
    int Before = __atomic_load_n(&LiveSubjects, __ATOMIC_SEQ_CST);
    Scenario();
    std::printf("%d\n",
                __atomic_load_n(&LiveSubjects, __ATOMIC_SEQ_CST) - Before);
  }
  // Threads are still blocked, and the shelves are still full.
  std::fflush(stdout);
  std::_Exit(0);
}

#endif // DIFFERENTIAL_ESCAPES_H
