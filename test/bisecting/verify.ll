; `verify` names the first stage after which the IR is broken. Here it is broken
; from the start, which opt is told to overlook.
; RUN: not %opt -disable-verify -passes=must-elide -disable-output %s 2>&1 \
; RUN:   | FileCheck %s
; RUN: sed 's/;verify/;strict/' %s | %opt -disable-verify -passes=must-elide -S \
; RUN:   | FileCheck %s --check-prefix=OFF

; CHECK: must-elide: '{{.*}}verify.ll' is broken after lowering the marks
; CHECK-NEXT: Instruction does not dominate all uses

; OFF: define i32 @broken

@mark = private constant [21 x i8] c"v1;policy=may;verify\00"
declare void @__must_elide_after_call_needs_fpass_plugin(ptr)
declare void @elsewhere()

define i32 @broken() {
  call void @elsewhere()
  call void @__must_elide_after_call_needs_fpass_plugin(ptr @mark)
  %early = add i32 %late, 1
  %late = add i32 1, 1
  ret i32 %early
}
