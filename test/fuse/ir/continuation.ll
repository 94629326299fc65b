; A fused await gets its own copy of the code from its resume point to the end of
; the child's slot. A memset of the placeholder `garbage` is such an end.
; RUN: %python %S/Inputs/repeat.py %s \
; RUN:   | %opt -passes='must-elide-fuse<continuation>' -S \
; RUN:   | FileCheck %s

@must_elide.placeholder.garbage = external global i8

declare void @must_elide.placeholder.await(ptr, i32, i64)
declare ptr @await_suspend(ptr)
declare void @child.resume(ptr)
declare ptr @child.start(ptr)
declare void @use(i32)
declare void @throw() noreturn

; CHECK-LABEL: define void @copied(
; CHECK:         br label %resumed.fused
; CHECK:         [[RESULT:%.*]] = phi i32 [ %result.fused, %resumed.fused ], [ %result, %resumed ]
; CHECK-NEXT:    call void @use(i32 [[RESULT]])
; CHECK:       resumed.fused:
; CHECK-NEXT:    %result.fused = load i32, ptr %slot
; CHECK-NEXT:    call void @llvm.memset
; CHECK-NEXT:    br label
define void @copied(ptr %frame) !must_elide.fuse !0 {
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
  %result = load i32, ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  call void @use(i32 %result)
  ret void
never:
  unreachable
}

; With the end of the slot, this is 100 instructions.
; CHECK-LABEL: define void @longest(
; CHECK:         br label %resumed.fused
define void @longest(ptr %frame) !must_elide.fuse !0 {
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
  ; 99 TIMES: call void @use(i32 {i})
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @rest_of_loop(
; CHECK:       resumed.fused:
; CHECK:         store i32 %result.fused, ptr %sum.fused
; CHECK-NEXT:    br label %await
define void @rest_of_loop(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %first
                                  i8 1, label %resumed]
first:
  br label %await
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  %result = load i32, ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  %sum = getelementptr inbounds i8, ptr %frame, i64 24
  store i32 %result, ptr %sum
  br label %await
never:
  unreachable
}

; CHECK-LABEL: define void @loop_with_call(
; CHECK:       resumed.fused:
; CHECK-NOT:     @use
define void @loop_with_call(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %first
                                  i8 1, label %resumed]
first:
  br label %await
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  %result = load i32, ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  call void @use(i32 %result)
  br label %await
never:
  unreachable
}

; CHECK-LABEL: define void @long_loop(
; CHECK:       resumed.fused:
; CHECK-NOT:     store
define void @long_loop(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %first
                                  i8 1, label %resumed]
first:
  br label %await
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  %result = load i32, ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ; 25 TIMES: store i32 %result, ptr %frame
  br label %await
never:
  unreachable
}

; The copy leaves it to the resume function to do the same again, and throw.
; CHECK-LABEL: define void @throws_at_once(
; CHECK:         %next = phi ptr {{.*}} [ %frame, %resumed.fused ]
; CHECK:       resumed.fused:
; CHECK:         br i1 %failed.fused, label %transfer, label %ends.fused
define void @throws_at_once(ptr %frame) !must_elide.fuse !0 {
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
  %failed = load i1, ptr %slot
  br i1 %failed, label %throws, label %ends
throws:
  call void @throw()
  unreachable
ends:
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; Doing the same again would repeat the call.
; CHECK-LABEL: define void @throws_after_change(
; CHECK:         br i1 %failed.fused, label %throws, label %ends.fused
define void @throws_after_change(ptr %frame) !must_elide.fuse !0 {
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
  call void @use(i32 0)
  %failed = load i1, ptr %slot
  br i1 %failed, label %throws, label %ends
throws:
  call void @throw()
  unreachable
ends:
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; One of the two ways to the test has made a change.
; CHECK-LABEL: define void @throws_after_join(
; CHECK:         br i1 %failed.fused, label %throws, label %ends.fused
define void @throws_after_join(ptr %frame) !must_elide.fuse !0 {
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
  %logs = load i1, ptr %frame
  br i1 %logs, label %changes, label %join
changes:
  call void @use(i32 0)
  br label %join
join:
  %failed = load i1, ptr %slot
  br i1 %failed, label %throws, label %ends
throws:
  call void @throw()
  unreachable
ends:
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; On the second round, resuming the coroutine would lead to another point.
; CHECK-LABEL: define void @throws_on_second_round(
; CHECK:         br i1 %failed.fused, label %throws, label %changes.fused
define void @throws_on_second_round(ptr %frame) !must_elide.fuse !0 {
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
  %failed = load i1, ptr %slot
  br i1 %failed, label %throws, label %changes
throws:
  call void @throw()
  unreachable
changes:
  store i8 0, ptr %field
  %again = load i1, ptr %frame
  br i1 %again, label %resumed, label %ends
ends:
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; The rest are fused, but get no copy.

; CHECK-LABEL: define void @awaits_again(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @awaits_again(ptr %frame) !must_elide.fuse !0 {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %field = getelementptr inbounds i8, ptr %frame, i64 16
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %first
                                  i8 1, label %resumed]
first:
  br label %await
await:
  store i8 1, ptr %field
  call void @must_elide.placeholder.await(ptr %slot, i32 0, i64 0)
  %target = call ptr @await_suspend(ptr %frame)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %target, i8 0)
  musttail call void %resume(ptr %target)
  ret void
resumed:
  br label %await
never:
  unreachable
}

; CHECK-LABEL: define void @too_long(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @too_long(ptr %frame) !must_elide.fuse !0 {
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
  ; 100 TIMES: call void @use(i32 {i})
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @not_duplicable(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @not_duplicable(ptr %frame) !must_elide.fuse !0 {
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
  call void @use(i32 0) noduplicate
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; CHECK-LABEL: define void @convergent(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @convergent(ptr %frame) !must_elide.fuse !0 {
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
  call void @use(i32 0) convergent
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; No phi can join a token with its copy.
; CHECK-LABEL: define void @token(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @token(ptr %frame) !must_elide.fuse !0 {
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
  %save = call token @llvm.coro.save(ptr %frame)
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

; The copy would store the address of a block that no indirectbr lists.
; CHECK-LABEL: define void @label(
; CHECK:         call ptr @child.start(
; CHECK-NOT:     .fused
define void @label(ptr %frame) !must_elide.fuse !0 {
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
  store ptr blockaddress(@label, %resumed), ptr %slot
  call void @llvm.memset.p0.i64(ptr %slot, i8 ptrtoint (ptr @must_elide.placeholder.garbage to i8), i64 32, i1 false)
  ret void
never:
  unreachable
}

!0 = !{!{!"child", ptr @child.resume, ptr @child.start}}
