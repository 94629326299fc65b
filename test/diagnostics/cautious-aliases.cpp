// The place that an owner is stored in may have another name.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <algorithm>
#include <functional>
#include <future>
#include <memory>
#include <ranges>
#include <tuple>
#include <vector>

struct Job {
  T Body;
};
Job *Known;

void pointerFromEarlierOwner() {
  auto First = std::make_unique<Job>();
  Job *Raw = First.get();
  auto Second = std::move(First);
  Second->Body = leaf(); // expected-warning {{-escape]}}
  keep(Raw->Body);
}

static std::unique_ptr<Job> registered() {
  auto Made = std::make_unique<Job>();
  Known = Made.get();
  return Made;
}
void pointerFromFactory() {
  std::unique_ptr<Job> Made = registered();
  Made->Body = leaf(); // expected-warning {{-escape]}}
  keep(Known->Body);
}

static Job named() {
  Job Made;
  Known = &Made;
  return Made;
}
void pointerToResult() {
  Job Made = named();
  Made.Body = leaf(); // expected-warning {{-escape]}}
  keep(Known->Body);
}

void exchangedPointer() {
  static T Outer;
  T Local, *Into = &Local;
  std::exchange(Into, &Outer);
  *Into = leaf(); // expected-warning {{-escape]}}
}

void swappedPointer() {
  T Outer, *Other = &Outer;
  {
    T Local, *Into = &Local;
    std::swap(Into, Other);
    *Into = leaf(); // expected-warning {{-escape]}}
  }
  keep(Outer);
}

void pointerBesideOwner() {
  static T Outer;
  std::pair<T, T *> Both(T(), &Outer);
  *Both.second = leaf(); // expected-warning {{-escape]}}
}

void resultOfCallback() {
  static T Outer;
  T Local;
  std::invoke([](T &) -> T & { return Outer; }, Local) =
      leaf(); // expected-warning {{-escape]}}
}

T Default;
struct Slot {
  Slot() : Into(&Default) {}
  T *Into;
};
void builtByContainer() {
  std::vector<Slot> Slots;
  Slots.resize(1);
  *Slots[0].Into = leaf(); // expected-warning {{-escape]}}
}

void extendedTemporary() {
  auto &&Outer = std::vector<T>();
  for (int I = 0; I != 1; ++I)
    Outer.push_back(leaf()); // expected-warning {{-escape]}}
  expectAliveHere();
}

struct Range {
  T *begin() { return &Task; }
  T *end() { return &Task + 1; }
  T Task;
};
void elementOfRange() {
  Range One = {leaf()}; // expected-warning {{-escape]}}
  std::ranges::for_each(One, [](T &Task) { keep(Task); });
}

void projected() {
  std::vector<Job> Jobs;
  Jobs.push_back({leaf()}); // expected-warning {{-escape]}}
  std::ranges::for_each(
      Jobs, [](T &Task) { keep(Task); }, [](Job &J) -> T & { return J.Body; });
}

/// Its promise remembers the argument.
struct Remembering {
  struct promise_type {
    explicit promise_type(T &Task) : Task(&Task) {}
    Remembering get_return_object() { return {this}; }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
    T *Task;
  };
  promise_type *Promise;
};
Remembering remembers(T &) { co_return; }
void throughPromise() {
  T Task = leaf(); // expected-warning {{-escape]}}
  keep(*remembers(Task).Promise->Task);
}

static void keepAt(T *Task) { keep(*Task); }
void throughCleanup() {
  [[gnu::cleanup(keepAt)]] T Task = leaf(); // expected-warning {{-escape]}}
}

T takes(T *&From) {
  T Own = std::move(*From);
  co_await std::suspend_always();
  co_return 1;
}
void takenByOuterCoroutine() {
  T *Slot = nullptr;
  T Taker = takes(Slot);
  {
    T Task = leaf(); // expected-warning {{-escape]}}
    Slot = &Task;
    Taker.run();
  }
  expectAliveHere(/*Others=*/1);
}

struct Stealer {
  void steal() { keep(Body); }
  T Body;
};
void throughMemberFunction() {
  std::vector<Stealer> All;
  All.push_back({leaf()}); // expected-warning {{-escape]}}
  std::for_each(All.begin(), All.end(), std::mem_fn(&Stealer::steal));
}

MUST_ELIDE_FRAME(256) T bounded();
static T forwarded() { return bounded(); }
void fromCalleeWithBound() {
  T Task = forwarded(); // expected-warning {{-escape]}}
  keep(Task);
}
#if !MUST_ELIDE_ACTIVE
T bounded() { co_return 1; }
#endif

int main() {
  expectEachDangles({pointerFromEarlierOwner, pointerFromFactory,
                     pointerToResult, exchangedPointer, swappedPointer,
                     pointerBesideOwner, resultOfCallback, builtByContainer,
                     extendedTemporary, elementOfRange, projected,
                     throughPromise, throughCleanup, takenByOuterCoroutine,
                     throughMemberFunction, fromCalleeWithBound});
}
