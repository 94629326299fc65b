; A child that has really suspended guesses that it hands back to a known parent,
; and tests both the function and the frame.
; RUN: %opt -passes='must-elide-fuse<hand-back>' -S %s | FileCheck %s

$shared.resume = comdat any

declare ptr @await_suspend(ptr)
declare void @parent.resume(ptr)
declare void @other.resume(ptr)

define void @shared.resume(ptr %frame) comdat {
  ret void
}

; The frame may be on the heap, so the guess is not `inbounds`. Nor may it be
; inlined, where LLVM would take the parent to be a part of the child.
; CHECK-LABEL: define void @guesses(
; CHECK:         [[FUNCTION:%.*]] = icmp eq ptr %resume, @parent.resume
; CHECK-NEXT:    [[GUESS:%.*]] = getelementptr i8, ptr %frame, i64 -32
; CHECK-NEXT:    [[FRAME:%.*]] = icmp eq ptr %next, [[GUESS]]
; CHECK-NEXT:    [[BOTH:%.*]] = and i1 [[FUNCTION]], [[FRAME]]
; CHECK-NEXT:    br i1 [[BOTH]]
; CHECK:         musttail call void @parent.resume(ptr [[GUESS]]) [[NOINLINE:#[0-9]+]]
; CHECK:         musttail call void %resume(ptr %next)
define void @guesses(ptr %frame) !must_elide.fuse !{!0} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @two_parents(
; CHECK:         musttail call void @parent.resume(
; CHECK:         getelementptr i8, ptr %frame, i64 -48
; CHECK:         musttail call void @other.resume(
; CHECK:         musttail call void %resume(ptr %next)
define void @two_parents(ptr %frame) !must_elide.fuse !{!0, !1} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; The rest make no guess.

; CHECK-LABEL: define void @three_parents(
; CHECK-NOT:     icmp
define void @three_parents(ptr %frame) !must_elide.fuse !{!0, !1, !2} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @for_size(
; CHECK-NOT:     icmp
define void @for_size(ptr %frame) optsize !must_elide.fuse !{!0} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; The linker may discard this parent.
; CHECK-LABEL: define void @parent_in_comdat(
; CHECK-NOT:     icmp
define void @parent_in_comdat(ptr %frame) !must_elide.fuse !{!3} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @to_own_child(
; CHECK-NOT:     icmp
define void @to_own_child(ptr %frame) !must_elide.fuse !{!0} {
  %next = getelementptr inbounds i8, ptr %frame, i64 32
  %resume = load ptr, ptr %next
  musttail call void %resume(ptr %next)
  ret void
}

; CHECK-LABEL: define void @no_transfer(
; CHECK-NOT:     icmp
define void @no_transfer(ptr %frame) !must_elide.fuse !{!0} {
  %next = call ptr @await_suspend(ptr %frame)
  %resume = load ptr, ptr %next
  call void %resume(ptr %next)
  ret void
}

; CHECK: attributes [[NOINLINE]] = { noinline }

!0 = !{!"parent", ptr @parent.resume, i64 32}
!1 = !{!"parent", ptr @other.resume, i64 48}
!2 = !{!"parent", ptr @other.resume, i64 64}
!3 = !{!"parent", ptr @shared.resume, i64 32}
