; A step function goes back into its resume function if nothing else uses it.
; RUN: %opt -passes='must-elide-fuse<merge-step>' -S %s \
; RUN:   | FileCheck %s --implicit-check-not=@alone.step

declare ptr @body(ptr)

define internal ptr @alone.step(ptr %frame) noinline !must_elide.fuse !{} {
  %next = call ptr @body(ptr %frame)
  ret ptr %next
}

; CHECK-LABEL: define void @alone.resume(
; CHECK-NEXT:    call ptr @body(ptr %frame)
define void @alone.resume(ptr %frame) {
  %next = call ptr @alone.step(ptr %frame)
  ret void
}

define internal ptr @fused.step(ptr %frame) noinline !must_elide.fuse !{} {
  ret ptr null
}

; Inlined, a step function would add its locals to those of a parent.
define internal ptr @only_fused.step(ptr %frame) noinline !must_elide.fuse !{} {
  ret ptr null
}

; CHECK-LABEL: define void @parent.resume(
; CHECK-NEXT:    call ptr @fused.step(
; CHECK-NEXT:    call ptr @only_fused.step(
define void @parent.resume(ptr %frame) {
  %first = call ptr @fused.step(ptr %frame)
  %second = call ptr @only_fused.step(ptr %frame)
  ret void
}

; CHECK-LABEL: define void @fused.resume(
; CHECK-NEXT:    call ptr @fused.step(
define void @fused.resume(ptr %frame) {
  %next = call ptr @fused.step(ptr %frame)
  ret void
}

define internal ptr @passed.step(ptr %frame) noinline !must_elide.fuse !{} {
  ret ptr null
}

define void @keep(ptr %function) {
  call ptr @body(ptr %function)
  ret void
}

; CHECK-LABEL: define void @passed.resume(
; CHECK-NEXT:    call void @keep(ptr @passed.step)
define void @passed.resume(ptr %frame) {
  call void @keep(ptr @passed.step)
  ret void
}
