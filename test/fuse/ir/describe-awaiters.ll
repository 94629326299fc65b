; A tagged await says that its small awaiter is only read, if the wrapper of its
; await_suspend neither writes nor keeps it.
; RUN: %opt -passes='must-elide-fuse<describe-awaiters>' -S %s | FileCheck %s

declare void @must_elide.placeholder.await(ptr, i32, i64)
declare ptr @reads(ptr nocapture readonly, ptr)
declare ptr @writes(ptr nocapture, ptr)
declare ptr @keeps(ptr readonly, ptr)

; CHECK-LABEL: define void @only_read(
; CHECK:         handle(ptr {{nocapture readonly|readonly captures\(none\)}} %awaiter, ptr %frame,
define void @only_read(ptr %slot, ptr %frame) presplitcoroutine !must_elide.fuse !{} {
  %awaiter = alloca [64 x i8]
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %awaiter, ptr %frame, ptr @reads)
  ret void
}

; CHECK-LABEL: define void @written_or_kept(
; CHECK:         handle(ptr %awaiter, ptr %frame, ptr @writes)
; CHECK:         handle(ptr %awaiter, ptr %frame, ptr @keeps)
define void @written_or_kept(ptr %slot, ptr %frame) presplitcoroutine !must_elide.fuse !{} {
  %awaiter = alloca ptr
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %awaiter, ptr %frame, ptr @writes)
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %awaiter, ptr %frame, ptr @keeps)
  ret void
}

; An awaiter that is not captured may be moved from the frame to the machine
; stack, so it must be known to be small.
; CHECK-LABEL: define void @not_small(
; CHECK:         handle(ptr %large,
; CHECK:         handle(ptr %varying,
; CHECK:         handle(ptr %foreign,
define void @not_small(ptr %slot, ptr %frame, ptr %foreign, i64 %n) presplitcoroutine !must_elide.fuse !{} {
  %large = alloca [65 x i8]
  %varying = alloca i8, i64 %n
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %large, ptr %frame, ptr @reads)
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %varying, ptr %frame, ptr @reads)
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @llvm.coro.await.suspend.handle(ptr %foreign, ptr %frame, ptr @reads)
  ret void
}

; The optimiser may have put another call between a tag and its await.
; CHECK-LABEL: define void @parted_from_tag(
; CHECK:         call void @other(ptr %awaiter,
; CHECK:         handle(ptr %awaiter,
define void @parted_from_tag(ptr %slot, ptr %frame) presplitcoroutine !must_elide.fuse !{} {
  %awaiter = alloca ptr
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  call void @other(ptr %awaiter, ptr %frame, ptr @reads)
  call void @llvm.coro.await.suspend.handle(ptr %awaiter, ptr %frame, ptr @reads)
  ret void
}

declare void @other(ptr, ptr, ptr)
