; A store to the frame moves to the paths that need it, if on another path it is
; overwritten.
; RUN: %opt -passes='must-elide-fuse<sink-stores>' -S %s | FileCheck %s

@small = global i64 0

declare i1 @must_wait() memory(none) nounwind willreturn
declare void @may_throw() memory(none)
declare void @reads() memory(read) nounwind
declare void @release(ptr) memory(argmem: readwrite) nounwind

; CHECK-LABEL: define void @sinks(
; CHECK-NOT:     store i64 1
; CHECK:         br i1 %wait, label %[[EDGE:.*]], label %finish
; CHECK:       [[EDGE]]:
; CHECK-NEXT:    getelementptr
; CHECK-NEXT:    store i64 1, ptr {{.*}}, align 2
; CHECK:       finish:
; CHECK-NEXT:    store i64 2
; CHECK-NEXT:    ret void
define void @sinks(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame, align 2
  store i64 0, ptr @small
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @end_of_slot(
; CHECK-NOT:     store
; CHECK:         br i1 %wait
; CHECK:         store i64 1
; CHECK:       finish:
; CHECK-NEXT:    call void @llvm.memset
define void @end_of_slot(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  call void @llvm.memset.p0.i64(ptr %frame, i8 7, i64 32, i1 false)
  ret void
}

; CHECK-LABEL: define void @two_values(
; CHECK-NOT:     store
; CHECK:         [[VALUE:%.*]] = phi i64 [ 3, %changes ], [ 1, %0 ]
; CHECK:         store i64 [[VALUE]]
define void @two_values(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %change = call i1 @must_wait()
  br i1 %change, label %changes, label %join
changes:
  store i64 3, ptr %frame
  br label %join
join:
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; Nothing may come between the two calls of a transfer.
; CHECK-LABEL: define void @transfer(
; CHECK-NOT:     store
; CHECK:         br i1 %wait
; CHECK:         store i64 1
; CHECK:         @llvm.coro.subfn.addr
; CHECK-NEXT:    musttail call
define void @transfer(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  %resume = call ptr @llvm.coro.subfn.addr(ptr @small, i8 0)
  musttail call void %resume(ptr @small)
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; In the rest, the first store stays where it is.

; CHECK-LABEL: define void @loaded(
; CHECK-NEXT:    store i64 1
define void @loaded(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  load i8, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @may_be_read(
; CHECK-NEXT:    store i64 1
define void @may_be_read(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  call void @reads()
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @may_be_written(
; CHECK-NEXT:    store i64 1
define void @may_be_written(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %other = load ptr, ptr @small
  store i64 3, ptr %other
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @exception(
; CHECK-NEXT:    store i64 1
define void @exception(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  call void @may_throw()
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; Another thread may now read the frame.
; CHECK-LABEL: define void @atomic(
; CHECK-NEXT:    store i64 1
define void @atomic(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  store atomic i64 0, ptr @small release, align 8
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @atomic_in_callee(
; CHECK-NEXT:    store i64 1
define void @atomic_in_callee(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  call void @release(ptr @small)
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @fence(
; CHECK-NEXT:    store i64 1
define void @fence(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  fence release
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @volatile(
; CHECK-NEXT:    store volatile i64 1
define void @volatile(ptr %frame) !must_elide.fuse !{} {
  store volatile i64 1, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @partly_overwritten(
; CHECK-NEXT:    store i64 1
define void @partly_overwritten(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i32 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @needed_everywhere(
; CHECK-NEXT:    store i64 1
define void @needed_everywhere(ptr %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  ret void
}

; A store after the join would also be made on the way that had none.
; CHECK-LABEL: define void @no_path_gains(
; CHECK:       sets:
; CHECK-NEXT:    getelementptr
; CHECK-NEXT:    store i64 1
; CHECK-NEXT:    br label %join
; CHECK-NOT:     store i64 1
define void @no_path_gains(ptr %frame) !must_elide.fuse !{} {
  %set = call i1 @must_wait()
  br i1 %set, label %sets, label %join
sets:
  store i64 1, ptr %frame
  br label %join
join:
  %wait = call i1 @must_wait()
  br i1 %wait, label %suspend, label %finish
suspend:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; One store may become three, or for size just one.
; CHECK-LABEL: define void @four_copies(
; CHECK-NEXT:    store i64 1
define void @four_copies(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %way = load i32, ptr @small
  switch i32 %way, label %finish [i32 0, label %exit0 i32 1, label %exit1 i32 2, label %exit2 i32 3, label %exit3]
exit0:
  ret void
exit1:
  ret void
exit2:
  ret void
exit3:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}

; CHECK-LABEL: define void @two_copies_for_size(
; CHECK-NEXT:    store i64 1
define void @two_copies_for_size(ptr dereferenceable(64) %frame) optsize !must_elide.fuse !{} {
  store i64 1, ptr %frame
  %way = load i32, ptr @small
  switch i32 %way, label %finish [i32 0, label %exit0 i32 1, label %exit1]
exit0:
  ret void
exit1:
  ret void
finish:
  store i64 2, ptr %frame
  ret void
}
