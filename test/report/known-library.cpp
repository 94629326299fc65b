// For a type that the table of libraries knows, the flag to try is library=,
// and never an awaited= that is known to be false.

// DEFINE: %{compile} = %elide -c %s -o %t.o -fsave-optimization-record
// RUN: %{compile} && %report %t.opt.yaml \
// RUN:   | FileCheck %s --implicit-check-not=-fplugin-arg
// CHECK: -fplugin-arg-must_elide-library=cobalt{{$}}
// CHECK: -fplugin-arg-must_elide-library=folly{{$}}

// RUN: %{compile} -fplugin-arg-must_elide-library=cobalt \
// RUN:   -fplugin-arg-must_elide-library=folly
// RUN: %report %t.opt.yaml | FileCheck %s --check-prefix=GIVEN
// GIVEN-NOT: -fplugin-arg
// GIVEN: 1 call elided, 0 not elided; 1 untracked.

#include "tasks.h"

// NOLINTBEGIN(readability-identifier-naming): as the libraries name them.
namespace folly::coro {
struct Task : TaskBase<TaskPromise<Task, NoPolicy>> {
  using TaskBase::TaskBase;
};
} // namespace folly::coro

namespace boost::cobalt {
struct task : TaskBase<TaskPromise<task, NoPolicy>> {
  using TaskBase::TaskBase;
};
} // namespace boost::cobalt
// NOLINTEND(readability-identifier-naming)

static folly::coro::Task first() { co_return 1; }
static boost::cobalt::task second() { co_return 2; }

folly::coro::Task both() { co_return co_await first() + co_await second(); }
