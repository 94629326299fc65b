// Remarks and the report say what is recycled, and the gate can accept it.
// RUN: rm -rf %t && mkdir %t && cd %t
// DEFINE: %{build} = %elide -O2 -c %s %recycle -fsave-optimization-record
// RUN: %{build} -DKEEP -Rpass-missed='must-elide$' -Rpass-analysis='must-elide$' 2> remarks
// RUN: FileCheck %s < remarks
// RUN: not %report --fail-on-allocation --allow=Recycled .
//
// RUN: %{build}
// RUN: not %report --fail-on-allocation .
// RUN: %report --fail-on-allocation --allow=Recycled --min-bytes=1 . | FileCheck %s --check-prefix=REPORT
// REPORT: Calls that are recycled:
// REPORT: recurses{{.*}} (recycled)

#include "jobs.h"

// CHECK-DAG: frame of 'recurses(int)' {{.*}}; on the heap it is recycled [
// CHECK-DAG: :[[#@LINE+1]]:{{.*}}'recurses'{{.*}}; its frame is recycled [
Job recurses(int N) { co_return N ? co_await recurses(N - 1) : 0; }

#ifdef KEEP
// CHECK-DAG: frame of 'own()' {{.*}} nested frames [
AwaitedTask<> own() { co_return 1; }

// CHECK-DAG: :[[#@LINE+1]]:{{.*}}'recurses'{{[^;]*}} [-Rpass-missed
int kept() { return MUST_NOT_ELIDE(recurses(1)).run(); }
#endif
