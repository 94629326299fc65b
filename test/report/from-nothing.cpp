// With no policy and no option, the report lists the coroutine types and the
// flags to try. The records change no code.

// RUN: rm -rf %t && mkdir %t
// DEFINE: %{flags} = -c %s -fsave-optimization-record -foptimization-record-passes=must-elide
// RUN: %clangxx -O2 -g %{flags} -o %t/unit.o && mv %t/unit.o %t/stock.o
// RUN: %elide -O2 -g %{flags} -o %t/unit.o && cmp %t/unit.o %t/stock.o
// RUN: %report %t | FileCheck %s

// RUN: %report --fail-on-allocation %t
// RUN: not %report --fail-on-allocation --all-calls %t 2>&1 | FileCheck %s --check-prefix=ALL
// RUN: %report --fail-on-allocation --all-calls --allow=Untracked %t

// With those flags, each call has a slot or is recycled.
// RUN: %report %t | grep -e -fplugin-arg > %t/flags
// RUN: %elide @%t/flags -Werror %{flags} -o %t/unit.o
// RUN: %report --fail-on-allocation --all-calls --allow=Recycled %t | FileCheck %s --check-prefix=AFTER

#include <coroutine>
#include <cstddef>

namespace app {
template <typename Result> struct Promise {
  Result get_return_object();
  std::suspend_always initial_suspend();
  std::suspend_always final_suspend() noexcept;
  void return_void();
  void unhandled_exception();
};

inline namespace v2 {
template <typename T> struct Task : std::suspend_always {
  ~Task();
};
} // namespace v2

struct Spawned {
  using promise_type = Promise<Spawned>;
};

struct Pooled {
  struct promise_type : Promise<Pooled> {
    static void *operator new(std::size_t);
  };
};
} // namespace app

template <typename T, typename... Args>
struct std::coroutine_traits<app::Task<T>, Args...> {
  using promise_type = app::Promise<app::Task<T>>;
};

app::Task<long> elsewhere();
static app::Task<int> leaf() { co_return; }
static app::Task<int> forwards() { return leaf(); }
static app::Task<int> ready() { return {}; }
inline app::Task<int> unused() { co_await leaf(); }

static app::Spawned serve() {
  co_await leaf();
  co_await forwards();
  co_await elsewhere();
  co_await ready();
}

static app::Pooled pooled() { co_return; }

void start() {
  serve();
  serve();
  pooled();
}

// clang-format off
// CHECK:      calls awaited untracked type
// CHECK-NEXT:     3       3         3 app::Task{{$}}
// CHECK-NEXT:     2       0         2 app::Spawned
// CHECK-NEXT:     1       0         1 app::Pooled
// CHECK:      Flags to try:
// CHECK:        -fplugin-arg-must_elide-awaited=app::Task{{$}}
// CHECK:        -fplugin-arg-must_elide-recycle{{$}}
// CHECK:        -fplugin-arg-must_elide-recycle=app::Pooled{{$}}
// CHECK:      1 unit: 0 calls elided, 0 not elided; 6 untracked.

// ALL: from-nothing.cpp:61:12: forwards, called by serve
// ALL-NEXT: Untracked:
// ALL-NEXT: It leads to leaf
// ALL: error: 6 calls still allocate

// AFTER-NOT: Flags to try
// AFTER: 1 unit: 2 calls elided, 4 not elided, of which 4 are recycled.
