; A transfer to the child in a slot becomes a call, and the child's transfer back
; a jump. Each thing that this takes for granted is tested at run time.
; RUN: %opt -passes='must-elide-fuse<hand-over>' -S %s \
; RUN:   | FileCheck %s --implicit-check-not='call void @must_elide'

declare void @must_elide.placeholder.await(ptr, i32, i64)
declare ptr @await_suspend(ptr)
declare void @work()
declare fastcc ptr @child.step(ptr)
declare ptr @child.start(ptr)
declare i32 @personality(...)

define void @child.resume(ptr %frame) {
  %field = getelementptr inbounds i8, ptr %frame, i64 24
  %index = load i2, ptr %field, !must_elide.private !{}
  switch i2 %index, label %done [i2 1, label %done]
done:
  ret void
}

; The child may destroy its parent. So the parent's frame is read only once the
; child has named it, by a volatile load that LLVM cannot make earlier.
; CHECK-LABEL: define void @step(ptr dereferenceable(64) %frame)
; CHECK:         store i8 1, ptr %field
; CHECK-NEXT:    %target = call ptr @await_suspend(ptr %frame)
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr %target, %slot
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    [[HEADER:%.*]] = load volatile ptr, ptr %slot
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr [[HEADER]], @child.resume
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    [[NEXT:%.*]] = call fastcc ptr @child.step(ptr %slot)
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr [[NEXT]], null
; CHECK-NEXT:    br i1 [[TEST]], label %suspend, label %[[PASSED:.*]]
; CHECK:       suspend:
; CHECK-NEXT:    ret void
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr [[NEXT]], %frame
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    [[HEADER:%.*]] = load volatile ptr, ptr %frame
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq ptr [[HEADER]], @step
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    [[FIELD:%.*]] = getelementptr inbounds i8, ptr %frame, i64 16
; CHECK-NEXT:    [[INDEX:%.*]] = load i8, ptr [[FIELD]]
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq i8 [[INDEX]], 1
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    br label %resumed
; CHECK:       transfer:
; CHECK-NEXT:    %next = phi ptr [ %target, %await ], [ %target, {{[^]]*}} ], [ [[NEXT]], {{[^]]*}} ], [ [[NEXT]], {{[^]]*}} ], [ [[NEXT]], {{[^]]*}} ]
; CHECK-NEXT:    %resume = call ptr @llvm.coro.subfn.addr(ptr %next, i8 0)
; CHECK-NEXT:    musttail call void %resume(ptr %next)
define void @step(ptr dereferenceable(64) %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; A start function does not ask where the child is suspended, so the parent does.
; CHECK-LABEL: define void @start(
; CHECK:         icmp eq ptr {{.*}}, @child.resume
; CHECK:         [[FIELD:%.*]] = getelementptr inbounds i8, ptr %slot, i64 24
; CHECK-NEXT:    [[INDEX:%.*]] = load i2, ptr [[FIELD]]
; CHECK-NEXT:    [[TEST:%.*]] = icmp eq i2 [[INDEX]], 1
; CHECK-NEXT:    br i1 [[TEST]], label %[[PASSED:.*]], label %transfer
; CHECK:       [[PASSED]]:
; CHECK-NEXT:    call ptr @child.start(ptr %slot)
define void @start(ptr %frame) !must_elide.fuse !1 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; An exception from the child is for whoever resumed the parent. With no
; dispatch, the jump goes to the top, behind the locals.
; CHECK-LABEL: define void @beside_handler(
; CHECK-NEXT:    %local = alloca i32
; CHECK-NEXT:    br label %[[TOP:.*]]
; CHECK:         invoke ptr @await_suspend(
; CHECK-NOT:     invoke
; CHECK:         call fastcc ptr @child.step(
; CHECK:         br label %[[TOP]]{{$}}
define void @beside_handler(ptr %frame) personality ptr @personality !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %local = alloca i32
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = invoke ptr @await_suspend(ptr %frame) to label %awaited unwind label %handler
awaited:
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
handler:
  %exception = landingpad { ptr, i32 } catch ptr null
  ret void
}

; A jump to a case of these two switches would do less than a call does.
; CHECK-LABEL: define void @work_before_switch(
; CHECK-NEXT:    br label %[[TOP:.*]]
; CHECK:         call fastcc ptr @child.step(
; CHECK-NOT:     load i8
; CHECK:         br label %[[TOP]]{{$}}
define void @work_before_switch(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  call void @work()
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @atomic_switch(
; CHECK-NEXT:    br label %[[TOP:.*]]
; CHECK:         call fastcc ptr @child.step(
; CHECK-NOT:     load i8
; CHECK:         br label %[[TOP]]{{$}}
define void @atomic_switch(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load atomic i8, ptr %field acquire, align 1
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; The program may assign to what this one reads, so that is no index.
; CHECK-LABEL: define void @switch_of_program(
; CHECK-NEXT:    br label %[[TOP:.*]]
; CHECK:         call fastcc ptr @child.step(
; CHECK-NOT:     load i8
; CHECK:         br label %[[TOP]]{{$}}
define void @switch_of_program(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; The rest are not fused.

; CHECK-LABEL: define void @unknown_index(
; CHECK-NOT:     @child
define void @unknown_index(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  %other = load i8, ptr %slot
  store i8 %other, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @no_such_point(
; CHECK-NOT:     @child
define void @no_such_point(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 2, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @point_with_phi(
; CHECK-NOT:     @child
define void @point_with_phi(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %await
                                  i8 1, label %resumed]
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  %way = phi i32 [ 0, %0 ]
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @no_tail_call(
; CHECK-NOT:     @child
define void @no_tail_call(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  call void %resume(ptr %target)
  ret void
}

; The transfer is also that of another await, which has another resume point.
; CHECK-LABEL: define void @shared_transfer(
; CHECK-NOT:     @child
; CHECK:         musttail call
define void @shared_transfer(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %other = load i1, ptr %slot
  br i1 %other, label %shared, label %await
await:
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  br label %shared
shared:
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
}

!0 = !{!{!"child", ptr @child.resume, ptr @child.step}}
!1 = !{!{!"child", ptr @child.resume, ptr @child.start, i64 1}}
