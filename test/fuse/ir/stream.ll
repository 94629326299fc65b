; A stream function holds the stages that stored handles lead to. Each transfer
; between them is a jump behind three tests, and any other leaves the function.
; RUN: %opt -passes='must-elide-fuse<stream>' -S %s | FileCheck %s

declare void @produce()
declare void @transform()
declare void @woken()
declare void @unrelated()

; A frame has its consumer at 16, its index at 24 and its source at 32.
define void @source.resume(ptr %frame) {
  %consumer = getelementptr inbounds i8, ptr %frame, i64 16
  %field = getelementptr inbounds i8, ptr %frame, i64 24
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %waits
                                  i8 1, label %woken
                                  i8 2, label %yields]
waits:
  store i8 1, ptr %field
  ret void
woken:
  call void @woken()
  br label %yields
yields:
  call void @produce()
  store i8 2, ptr %field
  %up = load ptr, ptr %consumer
  %resume = call ptr @llvm.coro.subfn.addr(ptr %up, i8 0)
  musttail call void %resume(ptr %up)
  ret void
never:
  unreachable
}

define void @stage.resume(ptr %frame) {
  %consumer = getelementptr inbounds i8, ptr %frame, i64 16
  %field = getelementptr inbounds i8, ptr %frame, i64 24
  %source = getelementptr inbounds i8, ptr %frame, i64 32
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %awaits
                                  i8 1, label %passes
                                  i8 2, label %awaits]
awaits:
  store i8 1, ptr %field
  %down = load ptr, ptr %source
  %resume.down = call ptr @llvm.coro.subfn.addr(ptr %down, i8 0)
  musttail call void %resume.down(ptr %down)
  ret void
passes:
  call void @transform()
  store i8 2, ptr %field
  %out = load ptr, ptr %consumer
  %resume.out = call ptr @llvm.coro.subfn.addr(ptr %out, i8 0)
  musttail call void %resume.out(ptr %out)
  ret void
never:
  unreachable
}

define void @unlinked.resume(ptr %frame) {
  %field = getelementptr inbounds i8, ptr %frame, i64 24
  %index = load i8, ptr %field, !must_elide.private !{}
  switch i8 %index, label %never [i8 0, label %runs
                                  i8 1, label %done]
runs:
  call void @unrelated()
  ret void
done:
  ret void
never:
  unreachable
}

define void @consumer(ptr %frame) !must_elide.fuse !0 {
  %source = getelementptr inbounds i8, ptr %frame, i64 128
  %link = getelementptr inbounds i8, ptr %frame, i64 96
  store ptr %source, ptr %link
  ret void
}

!0 = !{!{!"stage", ptr @stage.resume, i64 64, i64 0},
       !{!"stage", ptr @unlinked.resume, i64 192, i64 0},
       !{!"stage", ptr @source.resume, i64 128, i64 0}}

; CHECK-LABEL: define internal ptr @stage.stream.start(ptr %0)
; CHECK-NOT:     {{@woken|@unrelated|musttail}}
; CHECK:         [[SOURCE:%.*]] = getelementptr inbounds i8, ptr %0, i64 64
; CHECK-NOT:     {{@woken|@unrelated|musttail}}
; CHECK:         call void @produce()
; CHECK:         icmp eq ptr %up.i,
; CHECK:         ret ptr %up.i
; CHECK:         icmp eq ptr %down.i, [[SOURCE]]
; CHECK:         ret ptr %down.i
; CHECK:         call void @transform()
; CHECK-NOT:     icmp
; CHECK:         ret ptr %out.i

; The stage is entered from above where it starts or has yielded, and from below
; where it awaits. The source is not entered where it waits.
; CHECK:         icmp eq ptr {{.*}}, @stage.resume
; CHECK:         switch i8
; CHECK-NEXT:      i8 0, label %awaits.i
; CHECK-NEXT:      i8 2, label %awaits.i
; CHECK-NEXT:    ]
; CHECK:         icmp eq ptr {{.*}}, @stage.resume
; CHECK:         [[AWAITS:%.*]] = icmp eq i8 {{.*}}, 1
; CHECK-NEXT:    br i1 [[AWAITS]], label %passes.i, label %transfer
; CHECK:         icmp eq ptr {{.*}}, @source.resume
; CHECK:         switch i8
; CHECK-NEXT:      i8 0, label %source.resume.exit
; CHECK-NEXT:      i8 2, label %yields.i
; CHECK-NEXT:    ]
; CHECK-NOT:     {{@woken|@unrelated|musttail}}
; CHECK:       {{^}}}
