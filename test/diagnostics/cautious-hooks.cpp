// The library calls operators and other hooks that no call in the source names.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t && %t

#include "Inputs/dangling.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <ranges>
#include <vector>

using Shared = std::shared_ptr<T>;
std::vector<Shared> Kept;

struct Compared {
  bool operator<(const Compared &) const {
    Kept.push_back(Task);
    return false;
  }
  Shared Task;
};
void byComparison() {
  Compared One = {std::make_shared<T>(leaf())}; // expected-warning {{-escape]}}
  (void)std::max(One, One);
}

struct Swapped {
  friend void swap(Swapped &A, Swapped &) { keep(A.Task); }
  T Task;
};
void bySwap() {
  std::vector<Swapped> Two(2);
  Two[0].Task = leaf(); // expected-warning {{-escape]}}
  std::reverse(Two.begin(), Two.end());
}

struct Sized {
  size_t size() {
    keep(Task);
    return 0;
  }
  T Task;
};
void bySize() {
  Sized One = {leaf()}; // expected-warning {{-escape]}}
  (void)std::ranges::size(One);
}

struct Converted {
  operator int() {
    keep(Task);
    return 0;
  }
  T Task;
};
void byConversion() {
  Converted One = {leaf()}; // expected-warning {{-escape]}}
  std::vector<int>().emplace_back(One);
}

struct Assigned {
  Assigned(Shared Task) : Task(Task) {}
  Assigned &operator=(const Shared &Other) {
    Kept.push_back(Other);
    return *this;
  }
  Shared Task;
};
void byAssignment() {
  std::optional<Assigned> One(std::in_place, nullptr);
  One = std::make_shared<T>(leaf()); // expected-warning {{-escape]}}
}

template <typename V> struct Arena {
  using value_type = V;
  V *allocate(size_t N) { return std::allocator<V>().allocate(N); }
  void deallocate(V *, size_t) {}
  void destroy(V *) {}
};
void byAllocator() {
  std::vector<T, Arena<T>> Tasks;
  Tasks.push_back(leaf()); // expected-warning {{-escape]}}
}

int main() {
  expectEachDangles(
      {byComparison, bySwap, bySize, byConversion, byAssignment, byAllocator});
}
