; The body of a resume function moves to a step function, which returns the next
; frame. The resume function calls that, and makes the transfer.
; RUN: %opt -passes='must-elide-fuse<step>' -S %s \
; RUN:   | FileCheck %s --implicit-check-not=.step

declare void @elsewhere(ptr)
declare i1 @must_wait()
declare ptr @await_suspend(ptr)
declare i32 @personality(...)

; What was known of one transfer's target is dropped.
; CHECK:      define void @child.resume(ptr %frame) [[OUT_OF_LINE:#[0-9]+]]
; CHECK-NEXT:   %next = call ptr @child.step(ptr %frame)
; CHECK-NEXT:   [[SUSPENDED:%.*]] = icmp eq ptr %next, null
; CHECK-NEXT:   br i1 [[SUSPENDED]], label %suspend, label %transfer
; CHECK:      transfer:
; CHECK-NEXT:   [[RESUME:%.*]] = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
; CHECK-NEXT:   musttail call void [[RESUME]](ptr %next)
; CHECK:      suspend:
; CHECK-NEXT:   ret void
define void @child.resume(ptr %frame) alwaysinline personality ptr @personality !must_elide.fuse !{} {
  %wait = call i1 @must_wait()
  br i1 %wait, label %waits, label %finishes
waits:
  ret void
finishes:
  %parent = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr align 64 %parent, i8 0)
  musttail call void %resume(ptr align 64 %parent)
  ret void
}

; None of the rest gets a step function.

define void @no_transfer.resume(ptr %frame) !must_elide.fuse !{} {
  ret void
}

; A step function could not keep the guarantee of the first tail call.
define void @other_tail_call.resume(ptr %frame) !must_elide.fuse !{} {
  %wait = call i1 @must_wait()
  br i1 %wait, label %leaves, label %finishes
leaves:
  musttail call void @elsewhere(ptr %frame)
  ret void
finishes:
  %parent = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %parent, i8 0)
  musttail call void %resume(ptr %parent)
  ret void
}

; The address of a block names its function.
define void @label.resume(ptr %frame) !must_elide.fuse !{} {
  store ptr blockaddress(@label.resume, %finishes), ptr %frame
  br label %finishes
finishes:
  %parent = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %parent, i8 0)
  musttail call void %resume(ptr %parent)
  ret void
}

; CHECK:      define hidden ptr @child.step(ptr [[FRAME:%.*]]) unnamed_addr [[OUT_OF_LINE]] personality ptr @personality
; CHECK:      waits:
; CHECK-NEXT:   ret ptr null
; CHECK:      finishes:
; CHECK-NEXT:   %parent = call ptr @await_suspend(ptr [[FRAME]])
; CHECK-NEXT:   ret ptr %parent

; CHECK:      attributes [[OUT_OF_LINE]] = { noinline }
