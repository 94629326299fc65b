; An `always` that cannot be honoured is reported, and the call allocates.
; RUN: %with-coroutines %s | %opt -passes=must-elide -S 2> %t | FileCheck %s
; RUN: FileCheck %s --check-prefix=WARN --implicit-check-not=warning < %t

; WARN: warning: a;b.cpp:3:5: cannot elide the call to 'elsewhere': {{.*}} [must-elide-unreachable]
; WARN: warning: cannot elide the call to '(indirect)': {{.*}} [must-elide-indirect]
; WARN: warning: cannot elide the call to 'child': its frame of 64 bytes is over max-frame=63; {{.*}} [must-elide-size]

; CHECK-LABEL: define void @caller(
; CHECK:         call ptr @elsewhere() [[OPAQUE:#[0-9]+]]
; CHECK-NEXT:    call ptr %pointer() [[OPAQUE]]
; CHECK-NEXT:    call ptr @child()
; CHECK:       attributes [[OPAQUE]] = { noinline }

@located = private constant [34 x i8] c"v1;policy=always;at=a%3Bb.cpp:3:5\00"
@always = private constant [17 x i8] c"v1;policy=always\00"
@limited = private constant [30 x i8] c"v1;policy=always;max-frame=63\00"

declare ptr @elsewhere()

define void @caller(ptr %pointer) {
  %first = call ptr @__must_elide_call_needs_fpass_plugin(ptr @elsewhere, ptr @located)
  call ptr %first()
  %second = call ptr @__must_elide_call_needs_fpass_plugin(ptr %pointer, ptr @always)
  call ptr %second()
  %third = call ptr @__must_elide_call_needs_fpass_plugin(ptr @child, ptr @limited)
  call ptr %third()
  ret void
}
