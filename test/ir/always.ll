; `always` gives the call a slot, and leaves no allocation, release or mark.
; RUN: %with-coroutines %s > %t.ll
; RUN: %opt -passes=must-elide -S %t.ll | FileCheck %s \
; RUN:   --implicit-check-not=@allocate --implicit-check-not=must_elide
; RUN: %opt -passes='default<O0>' -S %t.ll | FileCheck %s --check-prefix=GONE
; RUN: %opt -passes='default<O2>' -S %t.ll | FileCheck %s --check-prefix=GONE
; RUN: %opt -passes='thinlto-pre-link<O2>' -S %t.ll | FileCheck %s --check-prefix=GONE

; CHECK:       Function Attrs: noinline
; CHECK-LABEL: define void @caller()
; CHECK-NEXT:    [[SLOT:%.*]] = alloca [64 x i8], align 8
; CHECK-NEXT:    call void @llvm.sideeffect()
; CHECK-NEXT:    call ptr @child.placed(ptr [[SLOT]])
; CHECK-LABEL: define internal ptr @child.placed(ptr %slot)
; CHECK:         store ptr @child.resume, ptr
; CHECK:         store ptr @child.cleanup, ptr
; CHECK:         ret ptr %slot

; GONE-NOT: {{@allocate|@release|must_elide}}
; GONE:     alloca [64 x i8]
; GONE-NOT: {{@allocate|@release|must_elide}}

@always = private constant [17 x i8] c"v1;policy=always\00"

define void @caller() {
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @always)
  %frame = call ptr %callee()
  call void @use(ptr %frame)
  ret void
}
