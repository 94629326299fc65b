// A move, an assignment or a destructor may do more than pass the frame on.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

struct Swapping {
  Swapping() = default;
  explicit Swapping(T Task) : Task(std::move(Task)) {}
  Swapping(Swapping &&) = default;
  Swapping &operator=(Swapping &&Other) {
    std::swap(Task, Other.Task);
    return *this;
  }
  T Task;
};

void swapped() {
  static Swapping Outer;
  Swapping Local(leaf()); // expected-warning {{-escape]}}
  Local = std::move(Outer);
}

void swappedInOptional() {
  static std::optional<Swapping> Outer(std::in_place);
  std::optional<Swapping> Local(leaf()); // expected-warning {{-escape]}}
  Local = std::move(Outer);
}

void swappedWithValue() {
  static Swapping Outer;
  std::optional<Swapping> Local(leaf()); // expected-warning {{-escape]}}
  Local = std::move(Outer);
}

void swappedByAlgorithm() {
  static std::vector<Swapping> Outer(1);
  std::vector<Swapping> Local;
  Local.emplace_back(leaf()); // expected-warning {{-escape]}}
  std::move(Outer.begin(), Outer.end(), Local.begin());
}

void swappedInMember() {
  struct Wrapper {
    std::optional<Swapping> Inner;
  };
  static Wrapper Other = {Swapping()};
  Wrapper Local = {Swapping(leaf())}; // expected-warning {{-escape]}}
  Local = std::move(Other);
}

struct Stealing {
  explicit Stealing(T Task) : Task(std::move(Task)) {}
  Stealing(Stealing &&Other) { keep(Other.Task); }
  T Task;
};
void stolenByMove() {
  Stealing First(leaf()); // expected-warning {{-escape]}}
  Stealing Second = std::move(First);
}

void stolenAsVectorGrows() {
  std::vector<Stealing> All;
  All.emplace_back(leaf()); // expected-warning {{-escape]}}
  All.reserve(100);
}

struct Shifting {
  explicit Shifting(T Task) : Current(std::move(Task)) {}
  Shifting(Shifting &&Other) : Previous(std::move(Other.Current)) {}
  T Current, Previous;
};
void movedToOtherMember() {
  Shifting First(leaf()); // expected-warning {{-escape]}}
  Shifting Second = std::move(First);
  keep(Second.Previous);
}

/// Its assignment forgets the coroutine that it had.
struct Forgetful {
  using promise_type = TaskPromise<Forgetful, Always>;
  Forgetful() = default;
  explicit Forgetful(std::coroutine_handle<> Handle) : Handle(Handle) {}
  Forgetful(Forgetful &&Other) : Handle(std::exchange(Other.Handle, {})) {}
  Forgetful &operator=(Forgetful &&Other) {
    Handle = std::exchange(Other.Handle, {});
    return *this;
  }
  ~Forgetful() {
    if (Handle)
      Handle.destroy();
  }
  std::coroutine_handle<> Handle;
};
Forgetful forgetful() { co_return 1; }
void forgottenByErase() {
  std::vector<Forgetful> All;
  All.push_back(forgetful()); // expected-warning {{-escape]}}
  All.emplace_back();
  All.erase(All.begin());
}

struct Base {
  virtual ~Base() = default;
  T Task;
};
struct Derived : Base {
  ~Derived() override { keep(Task); }
};
void keptByDerivedDestructor() {
  std::unique_ptr<Base> Made = std::make_unique<Derived>();
  Made->Task = leaf(); // expected-warning {{-escape]}}
}

struct OnExit {
  ~OnExit() { *Into = std::move(Task); }
  T *Into;
  T Task;
};
static void fill(OnExit Later, T Task) { Later.Task = std::move(Task); }
void keptByDestructorOfParameter() {
  static T Outer;
  fill({&Outer, {}}, leaf()); // expected-warning {{-escape]}}
}

int main() {
  expectEachDangles({swapped, swappedInOptional, swappedWithValue,
                     swappedByAlgorithm, swappedInMember, stolenByMove,
                     stolenAsVectorGrows, movedToOtherMember, forgottenByErase,
                     keptByDerivedDestructor, keptByDestructorOfParameter});
}
