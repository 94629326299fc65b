; After the split, small functions that are given a part of the frame are inlined.
; RUN: %python %S/Inputs/repeat.py %s \
; RUN:   | %opt -passes='must-elide-fuse<inline-frame-users>' -S \
; RUN:   | FileCheck %s

declare void @use(ptr)
declare ptr @which_thread() memory(none)
declare i32 @setjmp(ptr) returns_twice
declare i32 @personality(...)
declare i32 @other_personality(...)

define void @small(ptr %part) {
  call void @use(ptr %part)
  ret void
}

; With no suspension left, this is as safe to inline as any other.
define void @asks_thread(ptr %part) {
  %thread = call ptr @which_thread()
  store ptr %thread, ptr %part
  ret void
}

; With the return, this is 80 instructions.
define void @longest(ptr %part) {
  ; 79 TIMES: store i32 {i}, ptr %part
  ret void
}

; CHECK-LABEL: define void @inlines(
; CHECK:         call void @use(ptr %slot)
; CHECK-NEXT:    call ptr @which_thread()
; CHECK:         store i32 78, ptr %slot
define void @inlines(ptr %frame) !must_elide.fuse !{} {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  call void @small(ptr %slot)
  call void @asks_thread(ptr %slot)
  call void @longest(ptr %slot)
  ret void
}

; CHECK-LABEL: define void @wrong_calls(
; CHECK:         call void @small(ptr %other)
; CHECK-NEXT:    call void @small(ptr %frame)
; CHECK:         musttail call void @small(ptr %frame)
; CHECK:         landingpad
; CHECK:         call void @small(ptr %frame)
define void @wrong_calls(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  %other = load ptr, ptr %frame
  call void @small(ptr %other)
  call void @small(ptr %frame) noinline
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  musttail call void @small(ptr %frame)
  ret void
handler:
  %exception = landingpad { ptr, i32 } catch ptr null
  call void @small(ptr %frame)
  ret void
}

define void @too_long(ptr %part) {
  ; 80 TIMES: store i32 {i}, ptr %part
  ret void
}

define weak void @replaceable(ptr %part) {
  ret void
}

define void @unsplit(ptr %part) presplitcoroutine {
  ret void
}

define void @large_local(ptr %part) {
  %local = alloca [257 x i8], align 1
  ret void
}

define void @large_argument(ptr %part) {
  call void @use(ptr byval([257 x i8]) %part)
  ret void
}

define void @varying_local(ptr %part) {
  %bytes = load i64, ptr %part
  %local = alloca i8, i64 %bytes
  ret void
}

define void @returns_twice(ptr %part) {
  call i32 @setjmp(ptr %part)
  ret void
}

define void @sanitized(ptr %part) sanitize_address {
  ret void
}

define void @other_features(ptr %part) "target-features"="+avx" {
  ret void
}

define void @other_language(ptr %part) personality ptr @other_personality {
  ret void
}

; CHECK-LABEL: define void @wrong_callees(
; CHECK-NEXT:    call void @too_long(
; CHECK-NEXT:    call void @replaceable(
; CHECK-NEXT:    call void @unsplit(
; CHECK-NEXT:    call void @large_local(
; CHECK-NEXT:    call void @large_argument(
; CHECK-NEXT:    call void @varying_local(
; CHECK-NEXT:    call void @returns_twice(
; CHECK-NEXT:    call void @sanitized(
; CHECK-NEXT:    call void @other_features(
; CHECK-NEXT:    call void @other_language(
; CHECK-NEXT:    call void @wrong_callees(
; CHECK-NEXT:    ret void
define void @wrong_callees(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  call void @too_long(ptr %frame)
  call void @replaceable(ptr %frame)
  call void @unsplit(ptr %frame)
  call void @large_local(ptr %frame)
  call void @large_argument(ptr %frame)
  call void @varying_local(ptr %frame)
  call void @returns_twice(ptr %frame)
  call void @sanitized(ptr %frame)
  call void @other_features(ptr %frame)
  call void @other_language(ptr %frame)
  call void @wrong_callees(ptr %frame)
  ret void
}
