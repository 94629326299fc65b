// A claim that is known to be false draws a warning, by whatever name it is
// made, and the option still applies.
// DEFINE: %{with} = %elide -c %s -o %t.o 2>&1 -fplugin-arg-must_elide
// RUN: %{with}-awaited=boost::cobalt::task -Rpass=must-elide \
// RUN:   | FileCheck %s --check-prefixes=CHECK,APPLIES
// RUN: %{with}-awaited=cobalt::task | FileCheck %s
// RUN: %{with}-awaited=Job | FileCheck %s
// RUN: %{with}-awaited=boost::cobalt::promise | FileCheck %s
// CHECK: warning: 'awaited={{.*}}' can lead to a use after free: when an io_context is destroyed {{.*}}; remove the option [must-elide-policy]
// APPLIES: remark: 'child' elided

// RUN: %{with}-awaited-arguments=folly::coro::detachOnCancel \
// RUN:   | FileCheck %s --check-prefix=ARGUMENTS
// ARGUMENTS: warning: {{.*}} the task goes on running after a cancellation

// RUN: not %{with}-strict -fplugin-arg-must_elide-awaited=Job
// RUN: %{with}-recycle=Job -Werror
// RUN: %{with}-library=cobalt -Werror

#include "tasks.h"

namespace boost::cobalt {
template <typename T> struct task : TaskBase<TaskPromise<task<T>, NoPolicy>> {
  using TaskBase<TaskPromise<task, NoPolicy>>::TaskBase;
};
} // namespace boost::cobalt
namespace cobalt = boost::cobalt;
using Job = cobalt::task<int>;

static Job child() { co_return 1; }
Job parent() { co_return co_await child(); }
