; A handle that a store suggests to be a live slot is tested for it.
; RUN: %opt -passes=must-elide-fuse -S %s \
; RUN:   | FileCheck %s --implicit-check-not=must_elide.

declare void @use(ptr)
declare void @body(ptr)
declare void @child.cleanup(ptr)

define void @child.resume(ptr %frame) {
  call void @body(ptr %frame)
  ret void
}

; CHECK-LABEL: define void @guessed(
; CHECK:         [[TEST:%.*]] = icmp eq ptr %top, %slot
; CHECK-NEXT:    br i1 [[TEST]]
; CHECK:         call void @body(ptr %slot)
; CHECK:         call void %resume(ptr %top)
define void @guessed() {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %link = getelementptr inbounds i8, ptr %slot, i64 16
  store ptr %slot, ptr %link
  call void @use(ptr %slot)
  %top = load ptr, ptr %link
  %resume = call ptr @llvm.coro.subfn.addr(ptr %top, i8 0)
  call void %resume(ptr %top)
  ret void
}

; Another coroutine may have that address by now.
; CHECK-LABEL: define void @maybe_dead(
; CHECK-NOT:     @body
define void @maybe_dead(i1 %ends) {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %owner = alloca ptr
  call void @llvm.lifetime.start.p0(i64 24, ptr %slot)
  store ptr %slot, ptr %owner
  br i1 %ends, label %end, label %later
end:
  call void @llvm.lifetime.end.p0(i64 24, ptr %slot)
  br label %later
later:
  call void @use(ptr %owner)
  %top = load ptr, ptr %owner
  %resume = call ptr @llvm.coro.subfn.addr(ptr %top, i8 0)
  call void %resume(ptr %top)
  ret void
}

; CHECK-LABEL: define void @for_size(
; CHECK-NOT:     @body
define void @for_size() optsize {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  store ptr %slot, ptr %slot
  call void @use(ptr %slot)
  %top = load ptr, ptr %slot
  %resume = call ptr @llvm.coro.subfn.addr(ptr %top, i8 0)
  call void %resume(ptr %top)
  ret void
}

declare void @llvm.lifetime.start.p0(i64, ptr)
declare void @llvm.lifetime.end.p0(i64, ptr)

!0 = !{ptr @child.resume, ptr @child.cleanup}
