; A direct call with no mark is reported if its callee claims that there is none.
; RUN: %opt -passes=must-elide -S %s 2> %t \
; RUN:   | FileCheck %s --implicit-check-not=__must_elide --implicit-check-not='v1;'
; RUN: FileCheck %s --check-prefix=WARN --implicit-check-not=warning < %t
; RUN: %opt -passes='default<O2>' -disable-output %s 2>&1 \
; RUN:   | FileCheck %s --check-prefix=WARN --implicit-check-not=warning
;
; RUN: sed 's/;callee=tag/;strict=%%00/' %s > %t.malformed.ll
; RUN: not %opt -passes=must-elide -disable-output %t.malformed.ll 2>&1 \
; RUN:   | FileCheck %s --check-prefix=MALFORMED
; MALFORMED: error: malformed must-elide mark in 'claimed': invalid value
;
; RUN: sed 's/;callee=tag/;strict;unproved/; s/\[40 x i8\]/[45 x i8]/' %s > %t.strict.ll
; RUN: not %opt -passes=must-elide -disable-output %t.strict.ll 2>&1 \
; RUN:   | FileCheck %s --check-prefix=STRICT
; STRICT: error: cannot elide the call to 'claimed' in 'missed'

@claim = private constant [40 x i8] c"v1;policy=always;callee=tag;at=a.h:1:20\00"
@withThunks = private constant [26 x i8] c"v1;policy=always;indirect\00"
@may = private constant [14 x i8] c"v1;policy=may\00"

declare void @__must_elide_all_marked_needs_fpass_plugin(ptr)
declare void @__must_elide_after_call_needs_fpass_plugin(ptr)
declare void @__must_elide_tail_call_needs_fpass_plugin(ptr)
declare ptr @__must_elide_call_needs_fpass_plugin(ptr, ptr)
declare void @use(ptr)

; CHECK: define void @claimed(
define void @claimed() {
  call void @__must_elide_all_marked_needs_fpass_plugin(ptr @claim)
  ret void
}

define void @overrider() {
  call void @__must_elide_all_marked_needs_fpass_plugin(ptr @withThunks)
  ret void
}

define void @unclaimed() {
  ret void
}

; Calls that cannot be told apart draw one warning.
; WARN: warning: cannot elide the call to 'tag' in 'missed': {{.*}} [must-elide-policy]
; WARN: note: a.h:1:20: the coroutine is defined here
define void @missed() {
  call void @claimed()
  call void @claimed()
  ret void
}

; WARN: warning: b.cpp:7:3: cannot elide the call to 'tag' in 'partly'
define void @partly() !dbg !3 {
  call void @claimed(), !dbg !4
  call void @claimed(), !dbg !5
  call void @__must_elide_after_call_needs_fpass_plugin(ptr @may)
  ret void
}

; WARN: warning: cannot elide the call to 'overrider' in 'noThunk'
define void @noThunk() {
  call void @overrider()
  call void @use(ptr null)
  ret void
}

define void @thunk() {
  call void @overrider()
  ret void
}

define void @innocent() {
  call void @unclaimed()
  call void @use(ptr @claimed)
  %callee = call ptr @__must_elide_call_needs_fpass_plugin(ptr @claimed, ptr @may)
  call void %callee()
  call void @__must_elide_tail_call_needs_fpass_plugin(ptr @may)
  musttail call void @claimed()
  ret void
}

!llvm.module.flags = !{!0}
!llvm.dbg.cu = !{!1}
!0 = !{i32 2, !"Debug Info Version", i32 3}
!1 = distinct !DICompileUnit(language: DW_LANG_C_plus_plus, file: !2, emissionKind: LineTablesOnly)
!2 = !DIFile(filename: "b.cpp", directory: "")
!3 = distinct !DISubprogram(name: "partly", file: !2, type: !DISubroutineType(types: !{}), unit: !1, spFlags: DISPFlagDefinition)
!4 = !DILocation(line: 7, column: 3, scope: !3)
!5 = !DILocation(line: 8, column: 3, scope: !3)
