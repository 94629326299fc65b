; A start function does what the resume function does on a coroutine's first
; entry, and returns the next frame where that would transfer to it.
; RUN: %opt -passes='must-elide-fuse<start>' -S %s \
; RUN:   | FileCheck %s --implicit-check-not=.start

declare void @work(i32)
declare void @elsewhere(ptr)
declare i1 @must_wait()
declare ptr @await_suspend(ptr)

; The resume function stays whole.
; CHECK-LABEL: define void @two_points.resume(
; CHECK:         switch i2 %index
; CHECK:         musttail call
define void @two_points.resume(ptr %frame) !must_elide.fuse !{!{!"first", i64 0}} {
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i2, ptr %field, !must_elide.private !{}
  switch i2 %index, label %never [i2 0, label %first
                                  i2 1, label %later]
first:
  call void @work(i32 0)
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  store i2 1, ptr %field
  ret void
later:
  call void @work(i32 1)
  br label %finish
finish:
  %next = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
  musttail call void %resume(ptr %next)
  ret void
never:
  unreachable
}

define void @one_point.resume(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
  musttail call void %resume(ptr %next)
  ret void
}

; A child that is entered by resume() may never transfer.
define void @no_transfer.resume(ptr %frame) !must_elide.fuse !{} {
  ret void
}

; None of the rest gets a start function.

; Returning a frame asks for it to be resumed. These three calls do otherwise.
define void @destroys.resume(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %destroy = call ptr @llvm.coro.subfn.addr(ptr %next, i8 1)
  musttail call void %destroy(ptr %next)
  ret void
}

define void @other_argument.resume(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
  musttail call void %resume(ptr %frame)
  ret void
}

define void @read_earlier.resume(ptr %frame) !must_elide.fuse !{} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
  call void @elsewhere(ptr %next)
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define internal ptr @two_points.start(ptr %frame)
; CHECK-NOT:     switch
; CHECK:         call void @work(i32 0)
; CHECK:       suspend:
; CHECK-NEXT:    store i2 1
; CHECK-NEXT:    ret ptr null
; CHECK-NOT:     @work(i32 1)
; CHECK:         %next = call ptr @await_suspend(ptr %frame)
; CHECK-NEXT:    ret ptr %next

; CHECK-LABEL: define internal ptr @one_point.start(ptr %frame)
; CHECK-NEXT:    %next = call ptr @await_suspend(ptr %frame)
; CHECK-NEXT:    ret ptr %next

; CHECK-LABEL: define internal ptr @no_transfer.start(ptr %frame)
; CHECK-NEXT:    ret ptr null
