; The pass on its own: resume() and destroy() on a slot become direct calls, and
; only what is allowed before a split is inlined.
; RUN: %opt -passes=must-elide-fuse -S %s | FileCheck %s

declare void @child.resume(ptr)
declare void @child.cleanup(ptr)
declare void @use(ptr)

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

; CHECK-LABEL: define void @unknown_occupant(
; CHECK:         call void %resume(ptr %slot)
define void @unknown_occupant() {
  %known = alloca [24 x i8], align 8, !must_elide.occupant !0
  %slot = alloca [24 x i8], align 8
  call void @use(ptr %known)
  %resume = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 0)
  call void %resume(ptr %slot)
  ret void
}

; CHECK-LABEL: define void @unknown_part(
; CHECK:         call void %part(ptr %slot)
define void @unknown_part(i8 %which) {
  %slot = alloca [24 x i8], align 8, !must_elide.occupant !0
  %part = call ptr @llvm.coro.subfn.addr(ptr %slot, i8 %which)
  call void %part(ptr %slot)
  ret void
}

define void @ordinary(ptr %frame) {
  call void @use(ptr %frame)
  ret void
}

define void @asks_thread(ptr %frame) {
  %thread = call ptr @which_thread()
  store ptr %thread, ptr %frame
  ret void
}

define void @wide(ptr %frame) {
  %vector = load <8 x float>, ptr %frame, align 8
  %square = fmul <8 x float> %vector, %vector
  store <8 x float> %square, ptr %frame, align 8
  ret void
}

define void @aligned_local(ptr %frame) {
  %local = alloca i64, align 32
  call void @use(ptr %local)
  ret void
}

define void @large_local(ptr %frame) {
  %local = alloca [257 x i8], align 1
  call void @use(ptr %local)
  ret void
}

; CHECK-LABEL: define void @inlines(
; CHECK:         call void @use(ptr %slot)
; CHECK-NEXT:    call void @asks_thread(ptr %slot)
; CHECK-NEXT:    call void @wide(ptr %slot)
; CHECK-NEXT:    call void @aligned_local(ptr %slot)
; CHECK-NEXT:    call void @large_local(ptr %slot)
; CHECK-NEXT:    call void @ordinary(ptr %slot)
define void @inlines() {
  %slot = alloca [32 x i8], align 8, !must_elide.occupant !0
  call void @ordinary(ptr %slot)
  call void @asks_thread(ptr %slot)
  call void @wide(ptr %slot)
  call void @aligned_local(ptr %slot)
  call void @large_local(ptr %slot)
  call void @ordinary(ptr %slot) noinline
  ret void
}

declare ptr @which_thread() memory(none)
declare ptr @llvm.coro.subfn.addr(ptr, i8)

!0 = !{ptr @child.resume, ptr @child.cleanup}
