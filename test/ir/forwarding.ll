; A forwarder's variant takes the slot of its caller; the forwarder allocates.
; RUN: %with-coroutines %s | %opt -passes=must-elide -S | FileCheck %s

; CHECK-LABEL: define ptr @forwarder()
; CHECK-NEXT:    call ptr @child()
; CHECK-LABEL: define void @caller()
; CHECK-NEXT:    [[SLOT:%.*]] = alloca [64 x i8]
; CHECK-NEXT:    call void @llvm.sideeffect()
; CHECK-NEXT:    call ptr @forwarder.placed(ptr [[SLOT]])
; CHECK-LABEL: define internal ptr @forwarder.placed(ptr %slot)
; CHECK-NEXT:    call ptr @child.placed(ptr %slot)

@returned = private constant [34 x i8] c"v1;policy=always;returned=operand\00"
@may = private constant [14 x i8] c"v1;policy=may\00"

define ptr @forwarder() {
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @returned)
  %frame = call ptr %callee()
  ret ptr %frame
}

define void @caller() {
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @forwarder, ptr @may)
  %frame = call ptr %callee()
  call void @use(ptr %frame)
  ret void
}
