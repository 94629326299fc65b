; The wrapper of an await_suspend reads its awaiter before its plain stores, if
; those cannot be to the awaiter.
; RUN: %opt -passes='must-elide-fuse<read-awaiters-first>' -S %s | FileCheck %s

declare void @keep(ptr)
declare ptr @identity(ptr returned, i64) memory(none) nounwind willreturn

; CHECK-LABEL: define internal ptr @typical(
; CHECK-NEXT:    %field = getelementptr
; CHECK-NEXT:    %child = load ptr, ptr %field
; CHECK-NEXT:    store ptr null, ptr %frame
; CHECK-NEXT:    %other = load ptr, ptr %frame
define internal ptr @typical(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %other = load ptr, ptr %frame
  %field = getelementptr inbounds i8, ptr %awaiter, i64 8
  %child = load ptr, ptr %field
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @atomic_store(
; CHECK-NEXT:    store atomic
; CHECK-NEXT:    %child = load
define internal ptr @atomic_store(ptr nocapture readonly %awaiter, ptr %frame) {
  store atomic ptr null, ptr %frame release, align 8
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @after_call(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    call void @keep
; CHECK-NEXT:    %child = load
define internal ptr @after_call(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  call void @keep(ptr %frame)
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @volatile_load(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @volatile_load(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load volatile ptr, ptr %awaiter
  ret ptr %child
}

; The call returns the awaiter, but needs a value that comes after the store.
; CHECK-LABEL: define internal ptr @through_call(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %n = load
; CHECK-NEXT:    %same = call
; CHECK-NEXT:    %child = load
define internal ptr @through_call(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %n = load i64, ptr %frame
  %same = call ptr @identity(ptr %awaiter, i64 %n)
  %child = load ptr, ptr %same
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @may_write(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @may_write(ptr nocapture %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @may_keep(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @may_keep(ptr readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; Other callers of these two may pass an awaiter that the store does write.
; CHECK-LABEL: define ptr @exported(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define ptr @exported(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @used_twice(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @used_twice(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; The program has other pointers to the awaiters of these three.
; CHECK-LABEL: define internal ptr @for_escaped(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @for_escaped(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @for_stored(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @for_stored(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

; CHECK-LABEL: define internal ptr @for_foreign(
; CHECK-NEXT:    store ptr null
; CHECK-NEXT:    %child = load
define internal ptr @for_foreign(ptr nocapture readonly %awaiter, ptr %frame) {
  store ptr null, ptr %frame
  %child = load ptr, ptr %awaiter
  ret ptr %child
}

define void @coroutine(ptr %frame, ptr %foreign) presplitcoroutine !must_elide.fuse !{} {
  %typical = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %typical, ptr %frame, ptr @typical)
  %atomic_store = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %atomic_store, ptr %frame, ptr @atomic_store)
  %after_call = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %after_call, ptr %frame, ptr @after_call)
  %volatile_load = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %volatile_load, ptr %frame, ptr @volatile_load)
  %through_call = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %through_call, ptr %frame, ptr @through_call)
  %may_write = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %may_write, ptr %frame, ptr @may_write)
  %may_keep = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %may_keep, ptr %frame, ptr @may_keep)
  %exported = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %exported, ptr %frame, ptr @exported)
  %first = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %first, ptr %frame, ptr @used_twice)
  %second = alloca [2 x ptr]
  call void @llvm.coro.await.suspend.handle(ptr %second, ptr %frame, ptr @used_twice)

  %escaped = alloca [2 x ptr]
  %field = getelementptr i8, ptr %escaped, i64 8
  call void @keep(ptr %field)
  call void @llvm.coro.await.suspend.handle(ptr %escaped, ptr %frame, ptr @for_escaped)
  %stored = alloca ptr
  store ptr %stored, ptr %frame
  call void @llvm.coro.await.suspend.handle(ptr %stored, ptr %frame, ptr @for_stored)
  call void @llvm.coro.await.suspend.handle(ptr %foreign, ptr %frame, ptr @for_foreign)
  ret void
}
