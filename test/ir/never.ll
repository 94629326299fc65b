; `never` keeps an allocation that CoroElide removes from a `may` call.
; RUN: %with-coroutines %s | %opt -passes='default<O2>' -S | FileCheck %s

@never = private constant [16 x i8] c"v1;policy=never\00"
@may = private constant [14 x i8] c"v1;policy=may\00"

; CHECK-LABEL: define void @kept()
; CHECK:         [[BLOCK:%.*]] = {{.*}}call ptr @allocate(i64 64)
; CHECK:         call void @release(ptr {{.*}}[[BLOCK]])
define void @kept() {
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @never)
  %frame = call ptr %callee()
  call void @llvm.coro.destroy(ptr %frame)
  ret void
}

; CHECK-LABEL: define void @left()
; CHECK-NOT:     @allocate
; CHECK:         ret void
define void @left() {
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @may)
  %frame = call ptr %callee()
  call void @llvm.coro.destroy(ptr %frame)
  ret void
}
