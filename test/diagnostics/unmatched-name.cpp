// A name that matches nothing is in the optimisation record too.
// RUN: %elide -c %s -o %t.o -foptimization-record-file=%t.yaml \
// RUN:   -fplugin-arg-must_elide-awaited-arguments=library::all
// RUN: FileCheck %s < %t.yaml
// CHECK: Name: UnmatchedName
// CHECK: Option: 'awaited-arguments=library::all'

void all() {}
