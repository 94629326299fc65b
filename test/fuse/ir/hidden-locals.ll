; Locals that only point to each other are changed by no call, and their fields
; that hold addresses become locals of their own.
; RUN: %opt -passes='must-elide-fuse<hidden-locals>' -S %s | FileCheck %s

@global = external global ptr
declare void @unknown()
declare void @use(ptr)
declare void @use_value(i64)

; CHECK-LABEL: define void @hidden(
; CHECK:         [[ALONE:%address.*]] = alloca ptr
; CHECK:         store ptr null, ptr [[ALONE]]
; CHECK-NEXT:    call void @llvm.memset
; CHECK:         store ptr %slot, ptr [[ALONE]]
; CHECK:         br i1 true, label %done, label %failed
define void @hidden() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  %field = getelementptr inbounds i8, ptr %slot, i64 16
  call void @llvm.memset.p0.i64(ptr %slot, i8 0, i64 32, i1 false)
  store ptr %slot, ptr %field
  call void @unknown()
  %top = load ptr, ptr %field
  %same = icmp eq ptr %top, %slot
  br i1 %same, label %done, label %failed
failed:
  call void @use(ptr %top)
  br label %done
done:
  ret void
}

; A field that holds one of two addresses may be read through.
; CHECK-LABEL: define void @either(
; CHECK:         %item = load ptr, ptr %address
define void @either(i1 %first) !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  %a = getelementptr inbounds i8, ptr %slot, i64 8
  %b = getelementptr inbounds i8, ptr %slot, i64 16
  %chosen = select i1 %first, ptr %a, ptr %b
  store ptr %chosen, ptr %slot
  %item = load ptr, ptr %slot
  %value = load i64, ptr %item
  call void @use_value(i64 %value)
  ret void
}

; In each of the rest, the last load must stay as it is.

; CHECK-LABEL: define void @written_through_either(
; CHECK:         %last = load i64, ptr %a
define void @written_through_either(i1 %first) !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  %a = getelementptr inbounds i8, ptr %slot, i64 8
  %chosen = select i1 %first, ptr %a, ptr %slot
  store i64 1, ptr %a
  store i64 2, ptr %chosen
  %last = load i64, ptr %a
  ret void
}

; CHECK-LABEL: define void @loaded_and_passed(
; CHECK:         %last = load ptr, ptr %slot
define void @loaded_and_passed() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  store ptr %slot, ptr %slot
  %top = load ptr, ptr %slot
  call void @use(ptr %top)
  %last = load ptr, ptr %slot
  ret void
}

; CHECK-LABEL: define void @in_exposed_local(
; CHECK:         %last = load i64, ptr %slot
define void @in_exposed_local() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  %owner = alloca ptr
  store ptr %slot, ptr %owner
  store i64 1, ptr %slot
  call void @use(ptr %owner)
  %last = load i64, ptr %slot
  ret void
}

; CHECK-LABEL: define void @copied_out(
; CHECK:         %last = load ptr, ptr %slot
define void @copied_out() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  store ptr %slot, ptr %slot
  call void @llvm.memcpy.p0.p0.i64(ptr @global, ptr %slot, i64 8, i1 false)
  call void @unknown()
  %last = load ptr, ptr %slot
  ret void
}

; CHECK-LABEL: define void @read_in_halves(
; CHECK:         %last = load ptr, ptr %slot
define void @read_in_halves() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  store ptr %slot, ptr %slot
  %half = load i32, ptr %slot
  store i32 %half, ptr @global
  call void @unknown()
  %last = load ptr, ptr %slot
  ret void
}

; CHECK-LABEL: define void @indexed(
; CHECK:         %last = load ptr, ptr %slot
define void @indexed(i64 %at) !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  store ptr %slot, ptr %slot
  %element = getelementptr inbounds i8, ptr %slot, i64 %at
  store i8 0, ptr %element
  %last = load ptr, ptr %slot
  ret void
}

; CHECK-LABEL: define void @computed_with(
; CHECK:         %last = load ptr, ptr %slot
define void @computed_with() !must_elide.fuse !{} {
  %slot = alloca [32 x i8], align 8
  store ptr %slot, ptr %slot
  %bits = ptrtoint ptr %slot to i64
  %tagged = or i64 %bits, 1
  call void @use_value(i64 %tagged)
  %last = load ptr, ptr %slot
  ret void
}
