; A load from the frame is replaced if each way to it has loaded or stored the
; same field, and nothing since may have written there.
; RUN: %python %S/Inputs/repeat.py %s \
; RUN:   | %opt -passes='must-elide-fuse<forward-loads>' -S \
; RUN:   | FileCheck %s

@small = global i64 0
@large = global [64 x i8] zeroinitializer
@replaceable = weak global [32 x i8] zeroinitializer

declare void @use(i64) memory(none)
declare void @reads() memory(read)
declare void @unknown()
declare void @acquire(ptr) memory(argmem: readwrite)

; CHECK-LABEL: define void @harmless(
; CHECK:         @use(i64 1)
define void @harmless(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  store i64 2, ptr %frame
  call void @reads()
  %local = alloca i32
  call void @acquire(ptr %local) nosync
  call void asm sideeffect "", "r"(i64 0)
  store i64 2, ptr @small
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @both_ways(
; CHECK:         [[VALUE:%.*]] = phi i64 [ 2, %sets ], [ 1, %0 ]
; CHECK-NEXT:    call void @use(i64 [[VALUE]])
define void @both_ways(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %flag = load i1, ptr %frame
  br i1 %flag, label %sets, label %join
sets:
  store i64 2, ptr %x
  br label %join
join:
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; A frame names its resume function when that, or a variant of it, is entered.
; CHECK-LABEL: define ptr @header(
; CHECK-NEXT:    ret ptr @harmless
define ptr @header(ptr %frame) !must_elide.fuse !{!{!"resume", ptr @harmless}} {
  %resume = load ptr, ptr %frame
  ret ptr %resume
}

; CHECK-LABEL: define ptr @cleared(
; CHECK:         ret ptr null
define ptr @cleared(ptr %frame) !must_elide.fuse !{!{!"resume", ptr @harmless}} {
  store i128 0, ptr %frame
  %half = getelementptr inbounds i8, ptr %frame, i64 8
  %value = load ptr, ptr %half
  ret ptr %value
}

; The first load is poison outside its range, and the second is not.
; CHECK-LABEL: define void @promise_dropped(
; CHECK:         %early = load i64, ptr %x, align {{[0-9]+$}}
; CHECK-NEXT:    call void @use(i64 %early)
define void @promise_dropped(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  %early = load i64, ptr %x, !range !{i64 0, i64 2}
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; No assignment in the source changes what a private load reads.
; CHECK-LABEL: define void @private_field(
; CHECK:         @use(i64 1)
define void @private_field(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %other = load ptr, ptr @small
  store i64 2, ptr %other, !tbaa !0
  %value = load i64, ptr %x, !must_elide.private !{}
  call void @use(i64 %value)
  ret void
}

; Nor what a load of an unrelated type reads.
; CHECK-LABEL: define void @unrelated_type(
; CHECK:         @use(i64 1)
define void @unrelated_type(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %other = load ptr, ptr @small
  store double 2.0, ptr %other, !tbaa !2
  %value = load i64, ptr %x, !tbaa !0
  call void @use(i64 %value)
  ret void
}

; In the rest, the load stays.

; CHECK-LABEL: define void @read_as_both_types(
; CHECK:         @use(i64 %value)
define void @read_as_both_types(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  %before = load i64, ptr %x, !tbaa !0
  %other = load ptr, ptr @small
  store double 2.0, ptr %other, !tbaa !2
  %value = load i64, ptr %x, !tbaa !2
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @public_field(
; CHECK:         @use(i64 %value)
define void @public_field(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %other = load ptr, ptr @small
  store i64 2, ptr %other, !tbaa !0
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @no_assignment(
; CHECK:         @use(i64 %value)
define void @no_assignment(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %other = load ptr, ptr @small
  store i64 2, ptr %other
  %value = load i64, ptr %x, !must_elide.private !{}
  call void @use(i64 %value)
  ret void
}

; Objects of different types may follow one another in a field.
; CHECK-LABEL: define void @other_type(
; CHECK:         @use(i64 %value)
define void @other_type(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x, !tbaa !0
  %other = load ptr, ptr @small
  store i64 2, ptr %other, !tbaa !2
  %value = load i64, ptr %x, !tbaa !2
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @one_way(
; CHECK:         @use(i64 %value)
define void @one_way(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  %flag = load i1, ptr %frame
  br i1 %flag, label %sets, label %join
sets:
  store i64 1, ptr %x
  br label %join
join:
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @next_round(
; CHECK:         @use(i64 %value)
define void @next_round(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  br label %loop
loop:
  %value = load i64, ptr %x
  call void @use(i64 %value)
  call void @unknown()
  br label %loop
}

; CHECK-LABEL: define void @partly_written(
; CHECK:         @use(i64 %value)
define void @partly_written(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  store i32 0, ptr %x
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; Only 256 fields are followed. A store to another still changes what it covers.
; CHECK-LABEL: define void @too_many_fields(
; CHECK:         @use(i64 %value)
define void @too_many_fields(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 256
  store i64 1, ptr %x
  ; 256 TIMES: %byte{i} = getelementptr inbounds i8, ptr %frame, i64 {i}
  ; 256 TIMES: store i8 1, ptr %byte{i}
  store i8 2, ptr %x
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @filled(
; CHECK:         @use(i64 %value)
define void @filled(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  call void @llvm.memset.p0.i64(ptr %frame, i8 1, i64 64, i1 false)
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @written_as_other_type(
; CHECK:         @use(i64 %value)
define void @written_as_other_type(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  store double 1.0, ptr %x
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; The other seven bits are unspecified.
; CHECK-LABEL: define void @one_bit_cleared(
; CHECK:         store i8 %value
define void @one_bit_cleared(ptr %frame) !must_elide.fuse !{} {
  store i1 false, ptr %frame
  %value = load i8, ptr %frame
  store i8 %value, ptr @small
  ret void
}

; Another thread may have written the field before it released the global.
; CHECK-LABEL: define void @atomic(
; CHECK:         @use(i64 %value)
define void @atomic(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  load atomic i64, ptr @small acquire, align 8
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @atomic_in_callee(
; CHECK:         @use(i64 %value)
define void @atomic_in_callee(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %flag = alloca i32
  call void @acquire(ptr %flag)
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @volatile(
; CHECK:         @use(i64 %value)
define void @volatile(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  %value = load volatile i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @asm_clobbers(
; CHECK:         @use(i64 %value)
define void @asm_clobbers(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  call void asm sideeffect "", "~{memory}"()
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @asm_with_pointer(
; CHECK:         @use(i64 %value)
define void @asm_with_pointer(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  call void asm sideeffect "", "r"(ptr %frame)
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; Each of these two globals may hold the frame.
; CHECK-LABEL: define void @large_global(
; CHECK:         @use(i64 %value)
define void @large_global(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  store i64 2, ptr getelementptr (i8, ptr @large, i64 16)
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

; CHECK-LABEL: define void @replaceable_global(
; CHECK:         @use(i64 %value)
define void @replaceable_global(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  store i64 1, ptr %x
  store i64 2, ptr getelementptr (i8, ptr @replaceable, i64 16)
  %value = load i64, ptr %x
  call void @use(i64 %value)
  ret void
}

!0 = !{!1, !1, i64 0}
!1 = !{!"long", !4, i64 0}
!2 = !{!3, !3, i64 0}
!3 = !{!"double", !4, i64 0}
!4 = !{!"root"}
