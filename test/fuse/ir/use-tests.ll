; Below a test that has passed, a pointer is the address that it was tested for.
; RUN: %opt -passes='must-elide-fuse<use-tests>' -S %s | FileCheck %s

declare void @use(ptr)

; CHECK-LABEL: define void @stores_move(
; CHECK-NOT:     store
; CHECK:         [[FIELD:%.*]] = getelementptr inbounds i8, ptr %frame, i64 48
; CHECK-NOT:     store
; CHECK:       passed.tested:
; CHECK-NEXT:    store ptr %frame, ptr [[FIELD]]
; CHECK-NEXT:    store i8 1, ptr %frame
; CHECK:       passed:
; CHECK-NEXT:    call void @use(ptr %{{[0-9]+}})
; CHECK:       failed.tested:
; CHECK-NEXT:    store ptr %frame, ptr %consumer
; CHECK-NEXT:    store i8 1, ptr %frame
; CHECK:       failed:
; CHECK-NEXT:    call void @use(ptr %next)
define void @stores_move(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %next = load ptr, ptr %frame
  %consumer = getelementptr inbounds i8, ptr %next, i64 16
  store ptr %frame, ptr %consumer
  store i8 1, ptr %frame
  %same = icmp eq ptr %next, %slot
  br i1 %same, label %passed, label %failed
passed:
  call void @use(ptr %next)
  ret void
failed:
  call void @use(ptr %next)
  ret void
}

; No store passes a load. And a block that a failed test reaches learns nothing.
; CHECK-LABEL: define void @stays(
; CHECK:         store ptr %frame, ptr %next
; CHECK-NEXT:    %value = load
; CHECK:         call void @use(ptr %next)
define void @stays(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  %next = load ptr, ptr %frame
  store ptr %frame, ptr %next
  %value = load i64, ptr %slot
  %same = icmp eq ptr %next, %slot
  br i1 %same, label %both, label %failed
failed:
  br label %both
both:
  call void @use(ptr %next)
  ret void
}

; CHECK-LABEL: define void @atomic(
; CHECK:         store atomic ptr %frame, ptr %next
; CHECK-NEXT:    %same = icmp
define void @atomic(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %next = load ptr, ptr %frame
  %slot = getelementptr inbounds i8, ptr %frame, i64 32
  store atomic ptr %frame, ptr %next release, align 8
  %same = icmp eq ptr %next, %slot
  br i1 %same, label %passed, label %failed
passed:
  ret void
failed:
  ret void
}

; At the end of the frame, the next object may begin.
; CHECK-LABEL: define void @neighbour(
; CHECK:         call void @use(ptr %next)
define void @neighbour(ptr dereferenceable(64) %frame) !must_elide.fuse !{} {
  %end = getelementptr inbounds i8, ptr %frame, i64 64
  %next = load ptr, ptr %frame
  %same = icmp eq ptr %next, %end
  br i1 %same, label %passed, label %failed
passed:
  call void @use(ptr %next)
  ret void
failed:
  ret void
}
