; A loop that tests an index leaves its first round to a copy of itself.
; RUN: %opt -passes='must-elide-fuse<peel>' -S %s | FileCheck %s

declare void @unknown()

; CHECK-LABEL: define i64 @peeled(
; CHECK:       round:
; CHECK:         %sum = phi i64 [ 0, %entry ]{{$}}
; CHECK:       done:
; CHECK-NEXT:    phi i64
; CHECK-SAME:      %sum.later
; CHECK:       round.later:
; CHECK-NEXT:    %sum.later = phi i64 [ %more.later, %round.again.later ], [ %more, %round.again ]
define i64 @peeled(ptr %frame) !must_elide.fuse !{} {
entry:
  br label %round
round:
  %sum = phi i64 [ 0, %entry ], [ %more, %yields ]
  %index = load i8, ptr %frame, !must_elide.private !{}
  switch i8 %index, label %done [i8 2, label %yields]
yields:
  %more = add i64 %sum, 1
  br label %round
done:
  ret i64 %sum
}

; CHECK-LABEL: define void @with_call(
; CHECK-NOT:     later
define void @with_call(ptr %frame) !must_elide.fuse !{} {
entry:
  br label %round
round:
  call void @unknown()
  %index = load i8, ptr %frame, !must_elide.private !{}
  switch i8 %index, label %done [i8 2, label %round]
done:
  ret void
}

; CHECK-LABEL: define void @of_the_program(
; CHECK-NOT:     later
define void @of_the_program(ptr %frame) !must_elide.fuse !{} {
entry:
  br label %round
round:
  %byte = load i8, ptr %frame
  switch i8 %byte, label %done [i8 2, label %round]
done:
  ret void
}
