; A transfer to the coroutine's own resume function becomes a jump, and its own
; cleanup is inlined where it destroys a frame. A test guards each.
; RUN: %opt -passes='must-elide-fuse<recursion>' -S %s | FileCheck %s

declare ptr @await_suspend(ptr)
declare void @release(ptr)
declare i32 @setjmp(ptr) returns_twice

define void @own.cleanup(ptr %frame) {
  call void @release(ptr %frame)
  ret void
}

; CHECK-LABEL: define void @jumps(
; CHECK:         [[FRAME:%.*]] = phi ptr [ %frame, %0 ], [ %next, %[[AGAIN:.*]] ]
; CHECK-NEXT:    %next = call ptr @await_suspend(ptr [[FRAME]])
; CHECK-NEXT:    %header = load ptr, ptr %next
; CHECK-NEXT:    [[OWN:%.*]] = icmp eq ptr %header, @jumps
; CHECK-NEXT:    br i1 [[OWN]], label %[[AGAIN]], label
; CHECK:         musttail call void %header(ptr {{.*}}%next)
define void @jumps(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %header = load ptr, ptr %next
  musttail call void %header(ptr %next)
  ret void
}

; Null has no header to read.
; CHECK-LABEL: define ptr @step(
; CHECK:         %next = call ptr @await_suspend(
; CHECK-NEXT:    [[SUSPENDED:%.*]] = icmp eq ptr %next, null
; CHECK-NEXT:    br i1 [[SUSPENDED]]
; CHECK:         [[HEADER:%.*]] = load ptr, ptr %next
; CHECK-NEXT:    icmp eq ptr [[HEADER]], @jumps
; CHECK:         ret ptr %next
define ptr @step(ptr %frame) !must_elide.fuse !{!{!"resume", ptr @jumps}} {
  %next = call ptr @await_suspend(ptr %frame)
  ret ptr %next
}

; CHECK-LABEL: define void @destroys(
; CHECK:         [[OWN:%.*]] = icmp eq ptr %destroy, @own.cleanup
; CHECK-NEXT:    br i1 [[OWN]]
; CHECK:         call void @release(ptr {{.*}}%child)
; CHECK:         call void %destroy(ptr {{.*}}%child)
define void @destroys(ptr %frame) !must_elide.fuse !0 {
  %child = call ptr @await_suspend(ptr %frame)
  %field = getelementptr inbounds i8, ptr %child, i64 8
  %destroy = load ptr, ptr %field
  call void %destroy(ptr %child)
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; Neither call is one that destroying a frame of this coroutine would make.
; CHECK-LABEL: define void @destroys_otherwise(
; CHECK-NOT:     @own.cleanup
define void @destroys_otherwise(ptr %frame) !must_elide.fuse !0 {
  %child = call ptr @await_suspend(ptr %frame)
  %field = getelementptr inbounds i8, ptr %child, i64 8
  %destroy = load ptr, ptr %field
  call void %destroy(ptr %frame)
  call fastcc void %destroy(ptr %child)
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @destroys_many(
; CHECK-NOT:     @own.cleanup
define void @destroys_many(ptr %frame) !must_elide.fuse !0 {
  %child = call ptr @await_suspend(ptr %frame)
  %field = getelementptr inbounds i8, ptr %child, i64 8
  %destroy = load ptr, ptr %field
  call void %destroy(ptr %child)
  call void %destroy(ptr %child)
  call void %destroy(ptr %child)
  call void %destroy(ptr %child)
  call void %destroy(ptr %child)
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; The rest get no loop.

; A jump would not release the local, as a tail call does.
; CHECK-LABEL: define void @varying_local(
; CHECK-NOT:     icmp
define void @varying_local(ptr %frame) !must_elide.fuse !{} {
  %bytes = load i64, ptr %frame
  %local = alloca i8, i64 %bytes
  call void @release(ptr %local)
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @returns_twice(
; CHECK-NOT:     icmp
define void @returns_twice(ptr %frame) !must_elide.fuse !{} {
  call i32 @setjmp(ptr %frame)
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @for_size(
; CHECK-NOT:     icmp
define void @for_size(ptr %frame) optsize !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @other_argument(
; CHECK-NOT:     icmp
define void @other_argument(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %frame)
  ret void
}

; CHECK-LABEL: define void @no_tail_call(
; CHECK-NOT:     icmp
define void @no_tail_call(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  call void %resume(ptr %next)
  ret void
}

!0 = !{!{!"cleanup", ptr @own.cleanup}}
