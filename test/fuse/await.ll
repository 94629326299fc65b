; The pass on its own: which awaits lose their suspension.
; RUN: %opt -passes=must-elide-fuse -S %s | FileCheck %s

declare void @child.resume(ptr)
declare void @child.cleanup(ptr)
declare void @external() nounwind

; The child's third word is its continuation.
define ptr @quiet.step(ptr %frame) nounwind {
  %field = getelementptr i8, ptr %frame, i64 16
  %next = load ptr, ptr %field
  ret ptr %next
}

define ptr @loud.step(ptr %frame) nounwind {
  call void @external()
  %field = getelementptr i8, ptr %frame, i64 16
  %next = load ptr, ptr %field
  ret ptr %next
}

define ptr @link(ptr %child, ptr %parent) nounwind {
  %field = getelementptr i8, ptr %child, i64 16
  store ptr %parent, ptr %field
  ret ptr %child
}

define ptr @publish(ptr %child, ptr %parent) nounwind {
  %field = getelementptr i8, ptr %child, i64 16
  store atomic ptr %parent, ptr %field release, align 8
  ret ptr %child
}

; CHECK-LABEL: define void @usual(
; CHECK-NOT:     {{alloca|@llvm.coro.suspend}}
; CHECK:         ret void
define void @usual(ptr %self) presplitcoroutine {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %save = call token @llvm.coro.save(ptr null)
  call void @llvm.coro.await.suspend.handle(ptr %slot, ptr %self, ptr @link)
  %how = call i8 @llvm.coro.suspend(token %save, i1 false)
  switch i8 %how, label %exit [ i8 0, label %resumed
                                i8 1, label %destroyed ]
resumed:
  call void @external()
  br label %exit
destroyed:
  call void @child.cleanup(ptr null)
  br label %exit
exit:
  ret void
}

; Another thread may resume the parent as soon as the awaiter has run.
; CHECK-LABEL: define void @published(
; CHECK:         call void @llvm.coro.await.suspend.handle({{.*}} @publish)
define void @published(ptr %self) presplitcoroutine {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %save = call token @llvm.coro.save(ptr null)
  call void @llvm.coro.await.suspend.handle(ptr %slot, ptr %self, ptr @publish)
  %how = call i8 @llvm.coro.suspend(token %save, i1 false)
  switch i8 %how, label %exit [ i8 0, label %resumed
                                i8 1, label %destroyed ]
resumed:
  call void @external()
  br label %exit
destroyed:
  call void @child.cleanup(ptr null)
  br label %exit
exit:
  ret void
}

; This child might resume its parent, which could then suspend again unharmed.
; CHECK-LABEL: define void @outlived(
; CHECK-NOT:     @loud.step
; CHECK:         call void @llvm.coro.await.suspend.handle(ptr %slot,
define void @outlived(ptr %self) presplitcoroutine {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !1
  %save = call token @llvm.coro.save(ptr null)
  call void @llvm.coro.await.suspend.handle(ptr %slot, ptr %self, ptr @link)
  %how = call i8 @llvm.coro.suspend(token %save, i1 false)
  switch i8 %how, label %exit [ i8 0, label %resumed
                                i8 1, label %destroyed ]
resumed:
  call i8 @llvm.coro.suspend(token none, i1 false)
  br label %exit
destroyed:
  call void @external()
  br label %exit
exit:
  ret void
}

; CHECK-LABEL: define void @direct(
; CHECK:         call void @child.resume(ptr %slot)
; CHECK-NEXT:    call void @child.cleanup(ptr %slot)
define void @direct() {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %resume = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 0)
  call void %resume(ptr %slot)
  %destroy = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 1)
  call void %destroy(ptr %slot)
  ret void
}

declare token @llvm.coro.save(ptr)
declare void @llvm.coro.await.suspend.handle(ptr, ptr, ptr)
declare i8 @llvm.coro.suspend(token, i1)
declare ptr @llvm.coro.subfn.addr(ptr, i8)

!0 = !{ptr @child.resume, ptr @child.cleanup, ptr @quiet.step}
!1 = !{ptr @child.resume, ptr @child.cleanup, ptr @loud.step}
