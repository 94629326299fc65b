; LLVM has no null constant of this type, so clearing it leaves it unknown.
; REQUIRES: llvm-19
; RUN: %opt -passes='must-elide-fuse<forward-loads>' -S %s | FileCheck %s

declare void @use(x86_mmx)

; CHECK-LABEL: define void @cleared(
; CHECK:         @use(x86_mmx %value)
define void @cleared(ptr %frame) !must_elide.fuse !{} {
  store i64 0, ptr %frame
  %value = load x86_mmx, ptr %frame
  call void @use(x86_mmx %value)
  ret void
}
