; A path that has lost track of a child gets its own copy of what follows.
; RUN: %opt -passes='must-elide-fuse<wait-path>' -S %s | FileCheck %s

declare void @must_elide.placeholder.await.returns(ptr, i32, i64) memory(inaccessiblemem: readwrite)
declare void @child.cleanup(ptr)
declare void @enqueue(ptr)
declare void @use(i64)
declare i1 @waits() memory(none)

; CHECK-LABEL: define void @parted(
; CHECK:       join.lost:
; CHECK:         br label %join.waited
; CHECK:       join:
; CHECK-NEXT:    %result = phi i64 [ 1, %entry ]{{$}}
; CHECK:       join.waited:
; CHECK-NEXT:    %result.waited = phi i64 [ 2, %join.lost ]{{$}}
; CHECK-NEXT:    call void @use(i64 %result.waited)
define void @parted(ptr %frame) !must_elide.fuse !{} {
entry:
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %destroy = getelementptr inbounds i8, ptr %frame, i64 40
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  store ptr @child.cleanup, ptr %destroy
  %waits = call i1 @waits()
  br i1 %waits, label %wait, label %join
wait:
  call void @enqueue(ptr %slot)
  br label %join
join:
  %result = phi i64 [ 1, %entry ], [ 2, %wait ]
  call void @use(i64 %result)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define void @lost_on_both(
; CHECK-NOT:     .waited
define void @lost_on_both(ptr %frame) !must_elide.fuse !{} {
entry:
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %destroy = getelementptr inbounds i8, ptr %frame, i64 40
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  store ptr @child.cleanup, ptr %destroy
  call void @use(i64 0)
  %waits = call i1 @waits()
  br i1 %waits, label %wait, label %join
wait:
  call void @enqueue(ptr %slot)
  br label %join
join:
  call void @use(i64 1)
  br label %done
done:
  ret void
}

; CHECK-LABEL: define void @loop(
; CHECK-NOT:     .waited
; CHECK:       {{^}}}
define void @loop(ptr %frame) !must_elide.fuse !{} {
entry:
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %destroy = getelementptr inbounds i8, ptr %frame, i64 40
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  store ptr @child.cleanup, ptr %destroy
  br label %again
again:
  call void @enqueue(ptr %slot)
  br label %again
}
