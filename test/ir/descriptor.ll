; The format that object files hold, and what a caller reads of it.
; RUN: %with-coroutines %s > %t.in.ll
; RUN: %opt -passes=must-elide -mtriple=x86_64-linux-gnu -S %t.in.ll -o %t.ll
; RUN: FileCheck %s < %t.ll
; RUN: %opt -passes=must-elide -S %t.ll | FileCheck %s
; RUN: %opt -passes='print<must-elide>' -disable-output %t.in.ll 2>&1 \
; RUN:   | FileCheck %s --check-prefix=PRINT
; PRINT: published: v1;policy=may;frame-stack;bound=64

@published = private constant [35 x i8] c"v1;policy=may;frame-stack;bound=64\00"
@bounded = private constant [27 x i8] c"v1;policy=always;bound=100\00"

; No code holds the signature, 0xf1e51d60, with or without its flags.
; CHECK: @must_elide.signature{{.*}} = private constant i32 236642976
; CHECK: @leaf.must_elide_v1.64 = alias {{.*}} @leaf.entry

; CHECK: define ptr @leaf() {{.*}}align 16 prefix { i32, i32 } { i32 -236642975, i32 trunc (i64 sub (i64 ptrtoint (ptr @leaf.entry to i64), i64 ptrtoint (ptr @leaf to i64)) to i32) }
define ptr @leaf() presplitcoroutine {
entry:
  %id = call token @llvm.coro.id(i32 16, ptr null, ptr null, ptr null)
  %allocates = call i1 @llvm.coro.alloc(token %id)
  br i1 %allocates, label %allocate, label %begin
allocate:
  %size = call i64 @llvm.coro.size.i64()
  %heap = call ptr @allocate(i64 %size)
  br label %begin
begin:
  %memory = phi ptr [ null, %entry ], [ %heap, %allocate ]
  %frame = call ptr @llvm.coro.begin(token %id, ptr %memory)
  call void @__must_elide_publish_needs_fpass_plugin(ptr @published)
  %how = call i8 @llvm.coro.suspend(token none, i1 false)
  switch i8 %how, label %end [ i8 0, label %release
                               i8 1, label %release ]
release:
  %block = call ptr @llvm.coro.free(token %id, ptr %frame)
  call void @release(ptr %block)
  br label %end
end:
  call END_TYPE @llvm.coro.end(ptr %frame, i1 false, token none)
  ret ptr %frame
}

; CHECK-LABEL: define void @direct(
; CHECK: alloca [112 x i8], align 16
; CHECK: call ptr @unseen.must_elide_v1.100(ptr null, ptr %slots)
define void @direct() {
  %frame = call ptr @unseen()
  call void @__must_elide_after_call_needs_fpass_plugin(ptr @bounded)
  ret void
}

; CHECK-LABEL: define void @indirect(
; CHECK: [[ADDRESS:%.*]] = ptrtoint ptr %callee to i64
; CHECK: %entry = call ptr @must_elide.find.bounded(i64 [[ADDRESS]])
; CHECK: icmp ule i64 %{{.*}}, 112
; CHECK: call ptr %entry(ptr null, ptr %slots)
; CHECK: call ptr %callee()
define void @indirect(ptr %callee) {
  %frame = call ptr %callee()
  call void @__must_elide_after_call_needs_fpass_plugin(ptr @bounded)
  ret void
}

; CHECK: define internal ptr @leaf.entry(ptr %end, ptr %slot) {{.*}}prefix { i32, i32 } { i32 32, i32 0 }

declare ptr @unseen()
declare void @__must_elide_publish_needs_fpass_plugin(ptr)
declare void @__must_elide_after_call_needs_fpass_plugin(ptr)
