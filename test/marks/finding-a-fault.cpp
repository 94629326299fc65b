// `bisect`, `skip` and `verify` reach the pass in the marks, and change no
// decision.
//
// DEFINE: %{marks} = %elide -Werror -S -emit-llvm -Xclang -disable-llvm-passes
// DEFINE: %{print} = %opt -passes='print<must-elide>' -disable-output
// DEFINE: %{skip} = -fplugin-arg-must_elide-skip
//
// RUN: %{marks} %s -o - %{skip}=app::overloaded %{skip}=app::generic \
// RUN:   %{skip}=app::withLambdas %{skip}=app::Object %{skip}=app::Closure \
// RUN:   %{skip}=app::Built %{skip}=app::published | %{print} 2>%t
// RUN: FileCheck %s --input-file=%t --implicit-check-not=skipped \
// RUN:   --implicit-check-not=bisect --implicit-check-not=verify
//
// RUN: %{marks} %s -o - -fplugin-arg-must_elide-bisect=0 \
// RUN:   -fplugin-arg-must_elide-verify | %{print} 2>&1 \
// RUN:   | FileCheck %s --check-prefix=OPTIONS
// OPTIONS-DAG: in scope {{.*}};bisect=0;verify{{$}}
// OPTIONS-DAG: published: {{.*}};bisect=0;verify{{$}}
//
// RUN: %elide -fsyntax-only %s %{skip}=app::overloded %{skip}=app::Number \
// RUN:   2>&1 | FileCheck %s --check-prefix=WRONG
// WRONG: 'skip=app::overloded' matches nothing; did you mean 'app::overloaded'?
// WRONG: 'skip=app::Number' has no effect, {{.*}} of a class or a function

#include "tasks.h"

Task<Always> one() { co_return 1; }

namespace app {
int Number = 0;

// CHECK-DAG: policy=always;skipped;{{.*}}.cpp:[[#@LINE+1]]:
int overloaded() { return one().run(); }
// CHECK-DAG: policy=never;rule=macro;skipped;{{.*}}.cpp:[[#@LINE+1]]:
int overloaded(int) { return MUST_NOT_ELIDE(one()).run(); }

// CHECK-DAG: policy=always;skipped;callee=one;caller=app::generic<int>;
// CHECK-DAG: policy=always;skipped;callee=one;caller=app::generic<char>;
template <typename T> int generic() { return one().run(); }
template int generic<int>();
template int generic<char>();

int withLambdas() {
  // CHECK-DAG: policy=always;skipped;{{.*}}.cpp:[[#@LINE+1]]:
  return [](auto) { return [] { return one().run(); }(); }(0);
}

struct Callable {
  // CHECK-DAG: policy=always;skipped;{{.*}}.cpp:[[#@LINE+1]]:
  int operator()() const { return one().run(); }
  // CHECK-DAG: policy=always;callee=one;{{.*}}.cpp:[[#@LINE+1]]:
  static int other() { return one().run(); }
};
constexpr Callable Object;

// CHECK-DAG: policy=always;skipped;{{.*}}.cpp:[[#@LINE+1]]:
constexpr auto Closure = [] { return one().run(); };
// CHECK-DAG: policy=always;callee=one;{{.*}}.cpp:[[#@LINE+1]]:
constexpr auto OtherClosure = [] { return one().run(); };

struct Built {
  // CHECK-DAG: policy=always;skipped;{{.*}}.cpp:[[#@LINE+1]]:
  Built() { Number = one().run(); }
};

// CHECK-DAG: published: v1;policy=may;skipped;bound=512;
MUST_ELIDE_FRAME(512) Task<Always> published() { co_return 2; }

int useAll() {
  Built();
  return Object() + Callable::other() + Closure() + OtherClosure();
}
} // namespace app
