; Slots of scopes that are never live together share storage, and so each
; call has a boundary before it.
; RUN: %with-coroutines %s > %t.ll
; RUN: %opt -passes=must-elide -S %t.ll | FileCheck %s
; RUN: %opt -passes='print<must-elide>' -disable-output %t.ll 2>&1 \
; RUN:   | FileCheck %s --check-prefix=PRINT

; CHECK-LABEL: define void @caller()
; CHECK-NEXT:    %slots = alloca [128 x i8]
; CHECK-NEXT:    call void @llvm.sideeffect()
; CHECK-NEXT:    [[FIRST:%.*]] = getelementptr inbounds i8, ptr %slots, i64 64
; CHECK-NEXT:    call void asm sideeffect "", "r,~{memory}"
; CHECK-NEXT:    call ptr @child.placed(ptr [[FIRST]])
; CHECK-NEXT:    [[SECOND:%.*]] = getelementptr inbounds i8, ptr %slots, i64 64
; CHECK-NEXT:    call void asm sideeffect "", "r,~{memory}"
; CHECK-NEXT:    call ptr @child.placed(ptr [[SECOND]])
; CHECK-NEXT:    call void asm sideeffect "", "r,~{memory}"
; CHECK-NEXT:    call ptr @child.placed(ptr %slots)
; CHECK-NEXT:    ret void

; PRINT:      Marked calls in 'caller':
; PRINT-NEXT:   child in scope 1: v1;policy=always;callee=child;caller=caller
; PRINT-NEXT:   child in scope 2: v1;policy=may;awaited;expression-scope;
; PRINT-NEXT:   child in scope 0: v1;policy=always;

@always = private constant [17 x i8] c"v1;policy=always\00"
@awaited = private constant [39 x i8] c"v1;policy=may;awaited;expression-scope\00"

define void @caller() {
  %block = alloca i8
  %expression = alloca i8

  call void @__must_elide_enter_block(ptr %block)
  %first = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @always)
  call ptr %first()
  call void @__must_elide_leave(ptr %block)

  call void @__must_elide_enter_expression(ptr %expression)
  %second = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @awaited)
  call ptr %second()
  ; This call belongs to the block around the expression.
  %third = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @always)
  call ptr %third()
  call void @__must_elide_leave(ptr %expression)
  ret void
}
