; Constants and addresses are followed through the frame, along the branches
; that can be taken.
; RUN: %opt -passes='must-elide-fuse<propagate>' -S %s | FileCheck %s

@_ZNSt7__n486116coroutine_handleINS_22noop_coroutine_promiseEE5_S_frE = external global [2 x ptr]
@other_frame = external global [2 x ptr]
declare void @unknown()
declare void @use(ptr)
declare i1 @more() memory(none) nounwind
declare void @hands_over(ptr) memory(argmem: readwrite)

; Only the failure of the test could make it fail.
; CHECK-LABEL: define void @test_in_loop(
; CHECK:         br i1 true, label %again, label %failed
define void @test_in_loop(ptr %frame) !must_elide.fuse !{} {
entry:
  %link = getelementptr inbounds i8, ptr %frame, i64 16
  store ptr %frame, ptr %link
  br label %loop
loop:
  %top = load ptr, ptr %link
  %same = icmp eq ptr %top, %frame
  br i1 %same, label %again, label %failed
failed:
  call void @unknown()
  br label %again
again:
  %more = call i1 @more()
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define void @changed_in_loop(
; CHECK:         %top = load ptr, ptr %link
define void @changed_in_loop(ptr %frame) !must_elide.fuse !{} {
entry:
  %link = getelementptr inbounds i8, ptr %frame, i64 16
  store ptr %frame, ptr %link
  br label %loop
loop:
  %top = load ptr, ptr %link
  %next = getelementptr inbounds i8, ptr %top, i64 16
  store ptr %link, ptr %next
  %more = call i1 @more()
  br i1 %more, label %loop, label %done
done:
  ret void
}

; CHECK-LABEL: define void @as_integer_and_cleared(
; CHECK:         call void @use(ptr %frame)
; CHECK:         call void @use(ptr null)
define void @as_integer_and_cleared(ptr %frame) !must_elide.fuse !{} {
  %link = getelementptr inbounds i8, ptr %frame, i64 16
  %error = getelementptr inbounds i8, ptr %frame, i64 24
  call void @llvm.memset.p0.i64(ptr %link, i8 0, i64 16, i1 false)
  %bits = ptrtoint ptr %frame to i64
  store i64 %bits, ptr %link
  %top = load ptr, ptr %link
  %thrown = load ptr, ptr %error
  call void @use(ptr %top)
  call void @use(ptr %thrown)
  ret void
}

; CHECK-LABEL: define void @lost(
; CHECK:         %after_call = load
; CHECK:         %after_pointer = load
; CHECK:         %after_part = load
; CHECK:         %after_atomic = load
; CHECK:         %after_local = load
; CHECK:         %one_bit = load
; CHECK:         %volatile = load
define void @lost(ptr %frame) !must_elide.fuse !{} {
  %local = alloca i64
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %part = getelementptr inbounds i8, ptr %frame, i64 19
  store i64 1, ptr %field
  call void @unknown()
  %after_call = load i64, ptr %field
  %pointer = load ptr, ptr %frame
  store i64 1, ptr %field
  store i8 0, ptr %pointer
  %after_pointer = load i64, ptr %field
  store i64 0, ptr %field
  store i8 1, ptr %part
  %after_part = load i64, ptr %field
  store i64 1, ptr %field
  store atomic i64 0, ptr %local release, align 8
  %after_atomic = load i64, ptr %field
  store i64 1, ptr %field
  call void @hands_over(ptr %local)
  %after_local = load i64, ptr %field
  store i1 false, ptr %field
  %one_bit = load i8, ptr %field
  store i64 1, ptr %field
  %volatile = load volatile i64, ptr %field
  ret void
}

; A test that has passed says what a field holds, unless it is written since.
; CHECK-LABEL: define void @learnt(
; CHECK:       passed:
; CHECK-NEXT:    call void @use(ptr @unknown)
; CHECK:       failed:
; CHECK-NEXT:    %unsure = load
; CHECK:       stale:
; CHECK-NEXT:    %changed = load
define void @learnt(ptr %frame) !must_elide.fuse !{} {
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %header = load ptr, ptr %field
  %same = icmp eq ptr %header, @unknown
  br i1 %same, label %passed, label %failed
passed:
  %sure = load ptr, ptr %field
  call void @use(ptr %sure)
  ret void
failed:
  %unsure = load ptr, ptr %field
  store ptr %header, ptr %field
  %then = icmp eq ptr %unsure, @use
  br i1 %then, label %stale, label %done
stale:
  %changed = load ptr, ptr %field
  ret void
done:
  ret void
}

; CHECK-LABEL: define void @destroy_function(
; CHECK:         call void @use(ptr %slot)
; CHECK:         call void %again(ptr %slot)
define void @destroy_function(ptr %frame) !must_elide.fuse !{} {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 40
  store ptr @use, ptr %field
  %destroy = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 1)
  call void %destroy(ptr %slot)
  %again = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 1)
  call void %again(ptr %slot)
  ret void
}

; CHECK-LABEL: define void @noop(
; CHECK-NOT:     call
; CHECK:         store i64 1, ptr %frame
; CHECK:         call void %other(ptr @other_frame)
define void @noop(ptr %frame) !must_elide.fuse !{} {
  %parent = getelementptr inbounds i8, ptr %frame, i64 16
  %value = getelementptr inbounds i8, ptr %frame, i64 24
  store ptr @_ZNSt7__n486116coroutine_handleINS_22noop_coroutine_promiseEE5_S_frE, ptr %parent
  store i64 1, ptr %value
  %next = load ptr, ptr %parent
  %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
  call void %resume(ptr %next)
  %result = load i64, ptr %value
  store i64 %result, ptr %frame
  %other = call ptr @llvm.coro.subfn.addr(ptr @other_frame, i8 0)
  call void %other(ptr @other_frame)
  ret void
}
