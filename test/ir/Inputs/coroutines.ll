; Coroutines for the tests in this folder, which append their callers to it.
; %with-coroutines fills in the type that llvm.coro.end returns.

target datalayout = "e-p:64:64-i64:64-n8:16:32:64-S128"

declare ptr @allocate(i64)
declare void @release(ptr)
declare void @use(ptr)

declare ptr @__must_elide_call_needs_fpass_plugin(ptr, ptr)
declare void @__must_elide_keep_needs_fpass_plugin(ptr)
declare void @__must_elide_enter_block(ptr)
declare void @__must_elide_enter_expression(ptr)
declare void @__must_elide_leave(ptr)

; Its frame is 64 bytes: two pointers, the buffer, and the suspension index.
define internal ptr @child() presplitcoroutine {
entry:
  %buffer = alloca [40 x i8], align 8
  %id = call token @llvm.coro.id(i32 16, ptr null, ptr null, ptr null)
  %needed = call i1 @llvm.coro.alloc(token %id)
  br i1 %needed, label %heap, label %begin
heap:
  %size = call i64 @llvm.coro.size.i64()
  %block = call ptr @allocate(i64 %size)
  br label %begin
begin:
  %memory = phi ptr [ null, %entry ], [ %block, %heap ]
  %frame = call ptr @llvm.coro.begin(token %id, ptr %memory)
  call void @use(ptr %buffer)
  %how = call i8 @llvm.coro.suspend(token none, i1 false)
  switch i8 %how, label %exit [ i8 0, label %resumed
                                i8 1, label %cleanup ]
resumed:
  call void @use(ptr %buffer)
  br label %cleanup
cleanup:
  %owned = call ptr @llvm.coro.free(token %id, ptr %frame)
  %allocated = icmp ne ptr %owned, null
  br i1 %allocated, label %free, label %exit
free:
  call void @release(ptr %owned)
  br label %exit
exit:
  call END_TYPE @llvm.coro.end(ptr null, i1 false, token none)
  ret ptr %frame
}

declare token @llvm.coro.id(i32, ptr, ptr, ptr)
declare i1 @llvm.coro.alloc(token)
declare i64 @llvm.coro.size.i64()
declare ptr @llvm.coro.begin(token, ptr)
declare i8 @llvm.coro.suspend(token, i1)
declare ptr @llvm.coro.free(token, ptr)
declare END_TYPE @llvm.coro.end(ptr, i1, token)
declare void @llvm.coro.destroy(ptr)
