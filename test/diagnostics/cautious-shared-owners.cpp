// Shared ownership lasts on under another type.
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %clangxx %s -o %t -pthread && %t

#include "Inputs/dangling.h"

#include <algorithm>
#include <any>
#include <functional>
#include <future>
#include <iterator>
#include <map>
#include <memory>
#include <thread>
#include <vector>

struct Named {
  virtual ~Named() = default;
};
struct Runnable {
  T Body;
};
struct Job : Named, Runnable {
  int Progress = 0;
};
using Shared = std::shared_ptr<Job>;

template <typename V> V Kept;

static Shared holding(T Task) {
  auto Made = std::make_shared<Job>();
  Made->Body = std::move(Task);
  return Made;
}

void aliased() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::shared_ptr<int>> = std::shared_ptr<int>(Made, nullptr);
}

void cast() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::shared_ptr<const void>> =
      std::static_pointer_cast<const void>(Made);
}

void asOtherBase() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::shared_ptr<Named>> = Made;
}

void asWeakBase() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  std::weak_ptr<Named> Weak = Made;
  Kept<std::vector<std::shared_ptr<Named>>>.push_back(Weak.lock());
}

void inException() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::exception_ptr> = std::make_exception_ptr(Made);
}

void inDeleter() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::shared_ptr<char>> =
      std::shared_ptr<char>(nullptr, [Made](char *) {});
}

void inFuture() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  std::packaged_task<int()> Later([Made] { return 1; });
  Kept<std::future<int>> = Later.get_future();
}

void asKey() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  Kept<std::map<Shared, int>>[Made] = 1;
}

void copiedIntoAny() {
  std::vector<Shared> Jobs = {holding(leaf())}; // expected-warning {{-escape]}}
  std::copy(Jobs.begin(), Jobs.end(),
            std::back_inserter(Kept<std::vector<std::any>>));
}

void throughOutputIterator() {
  static std::vector<Shared> All;
  std::vector<Shared> Outer;
  {
    Shared Made = holding(leaf()); // expected-warning {{-escape]}}
    *std::back_inserter(Outer) = Made;
  }
  All = Outer;
}

static void keepAny(std::any Value) { Kept<std::any> = Value; }
void convertedForCallback() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  std::thread(keepAny, Made).join();
}

static void keepErased(std::shared_ptr<void> Value) {
  Kept<std::shared_ptr<void>> = Value;
}
void convertedForPointer() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  void (*Keep)(std::shared_ptr<void>) = keepErased;
  std::invoke(Keep, Made);
}

void besideItsOwnType() {
  Shared Made = holding(leaf()); // expected-warning {{-escape]}}
  std::pair<Shared, std::any> Both(nullptr, Made);
  Kept<std::pair<int, std::any>>.second = Both.second;
}

struct Observed : std::enable_shared_from_this<Observed> {
  void subscribe() { Kept<std::shared_ptr<Observed>> = shared_from_this(); }
};
struct Watcher : Observed, Runnable {};
void fromOtherBase() {
  auto Made = std::make_shared<Watcher>();
  Made->Body = leaf(); // expected-warning {{-escape]}}
  Made->subscribe();
}

void inNode() {
  std::map<int, T> Tasks;
  Tasks.emplace(1, leaf()); // expected-warning {{-escape]}}
  Kept<std::map<int, T>::node_type> = Tasks.extract(1);
}

/// Counts its references itself.
struct Counted {
  int References = 1;
  T Body;
};
struct Reference {
  explicit Reference(Counted *To) : To(To) {}
  Reference(const Reference &Other) : To(Other.To) { ++To->References; }
  ~Reference() {
    if (--To->References == 0)
      delete To;
  }
  Counted *To;
};
void byIntrusiveCount() {
  Reference Made(new Counted);
  Made.To->Body = leaf(); // expected-warning {{-escape]}}
  ++Made.To->References;
}

void neverDeleted() {
  std::shared_ptr<Job> Made(std::make_unique<Job>().release(), [](Job *) {});
  Made->Body = leaf(); // expected-warning {{-escape]}}
}

int main() {
  expectEachDangles({aliased, cast, asOtherBase, asWeakBase, inException,
                     inDeleter, inFuture, asKey, copiedIntoAny,
                     throughOutputIterator, convertedForCallback,
                     convertedForPointer, besideItsOwnType, fromOtherBase,
                     inNode, byIntrusiveCount, neverDeleted});
}
