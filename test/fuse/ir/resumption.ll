; A call of resume() in await_suspend becomes a call of the child's start
; function, behind the same tests as a transfer.
; RUN: %opt -passes='must-elide-fuse<resumption>' -S %s | FileCheck %s
; RUN: %opt -passes='must-elide-fuse<separate-resumption>' -S %s \
; RUN:   | FileCheck %s --check-prefix=APART

@must_elide.placeholder.garbage = external global i8
declare void @must_elide.placeholder.await.returns(ptr, i32, i64)
declare ptr @child.start(ptr)
declare void @work()
declare i32 @personality(...)

define void @child.resume(ptr %frame) {
  %field = getelementptr inbounds i8, ptr %frame, i64 24
  %index = load i2, ptr %field, !must_elide.private !{}
  switch i2 %index, label %done [i2 1, label %done]
done:
  ret void
}

; Whatever the child transfers to is resumed by the call that was there.
; CHECK-LABEL: define void @call(
; CHECK:         [[TEST:%.*]] = icmp eq ptr %child, %slot
; CHECK-NEXT:    br i1 [[TEST]], label %{{.*}}, label %transfer
; CHECK:         icmp eq ptr {{.*}}, @child.resume
; CHECK:         icmp eq i2 {{.*}}, 1
; CHECK:         [[NEXT:%.*]] = call ptr @child.start(ptr %slot)
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr [[NEXT]], null
; CHECK-NEXT:    br i1 [[TEST]], label %resumed, label %transfer
; CHECK:       transfer:
; CHECK-NEXT:    %next = phi ptr [ %child, {{.*}} [ [[NEXT]], {{[^]]*}} ]{{$}}
; CHECK-NEXT:    %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
; CHECK-NEXT:    call void %resume(ptr %next)
; CHECK:       resumed:
; CHECK-NEXT:    call void @work()
define void @call(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  %child = load ptr, ptr %frame
  %resume = call ptr @llvm.coro.subfn.addr(ptr %child, i8 0)
  call void %resume(ptr %child)
  call void @work()
  ret void
}

; The child's exception goes to the handler of that call.
; CHECK-LABEL: define void @invoke(
; CHECK:         invoke ptr @child.start(ptr %slot)
; CHECK-NEXT:      unwind label %handler
; CHECK:       handler:
; CHECK-NEXT:    phi i32 [ 7, %transfer ], [ 7, %fused
define void @invoke(ptr %frame) personality ptr @personality !must_elide.fuse !0 {
entry:
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  %child = load ptr, ptr %frame
  %resume = call ptr @llvm.coro.subfn.addr(ptr %child, i8 0)
  invoke void %resume(ptr %child) to label %done unwind label %handler
done:
  ret void
handler:
  %state = phi i32 [ 7, %entry ]
  %exception = landingpad { ptr, i32 } cleanup
  resume { ptr, i32 } %exception
}

; CHECK-LABEL: define void @destroys(
; CHECK-NOT:     @child.start
define void @destroys(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 0)
  %child = load ptr, ptr %frame
  %destroy = call ptr @llvm.coro.subfn.addr(ptr %child, i8 1)
  call void %destroy(ptr %child)
  ret void
}

; The way from the dispatch gets its own copy of the code up to the slot's end.
; CHECK-LABEL: define void @ready(
; CHECK-NOT:     call ptr @child.start
; APART-LABEL: define void @ready(
; APART:       finished:
; APART-NEXT:    %value = load i64, ptr %slot
; APART:       finished.resumed:
; APART-NEXT:    %value.resumed = load i64, ptr %slot
; APART-NEXT:    call void @llvm.memset
; APART-NEXT:    br label
define void @ready(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %starts
                                  i8 1, label %point]
starts:
  %header = load ptr, ptr %slot
  %done = icmp eq ptr %header, null
  br i1 %done, label %finished, label %await
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await.returns(ptr %slot, i32 0, i64 1)
  ret void
point:
  br label %finished
finished:
  %value = load i64, ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  store i64 %value, ptr %frame
  ret void
never:
  unreachable
}

!0 = !{!{!"child", ptr @child.resume, ptr @child.start, i64 1}}
