; The loop of a recursion guesses that the child lies just behind the frame, and
; the parent just before. Each guess is tested against the loaded address.
; RUN: %python %S/Inputs/repeat.py %s \
; RUN:   | %opt -passes='must-elide-fuse<neighbours>' -S \
; RUN:   | FileCheck %s

declare void @work()

; Frames lie at multiples of 16 bytes. A neighbour may be in another allocation,
; so no guess is `inbounds`, and the function may not be inlined.
; CHECK-LABEL: define void @guesses(
; CHECK-SAME:    [[NOINLINE:#[0-9]+]]
; CHECK:         %frame = phi ptr
; CHECK-SAME:    [ [[BEFORE:%[0-9]+]], %up.split ]
; CHECK-SAME:    [ %parent, %elsewhere ]
; CHECK:         %slot = load ptr, ptr %frame
; CHECK-NEXT:    [[BEHIND:%.*]] = getelementptr i8, ptr %frame, i64 48
; CHECK-NEXT:    [[HIT:%.*]] = icmp eq ptr %slot, [[BEHIND]]
; CHECK-NEXT:    br i1 [[HIT]], label %behind, label %[[MISSED:[0-9]+]]
; CHECK:       [[MISSED]]:
; CHECK-NEXT:    store ptr @guesses, ptr %slot
; CHECK:       up.split:
; CHECK-NEXT:    [[BEFORE]] = getelementptr i8, ptr %frame, i64 -48
; CHECK-NEXT:    [[HIT:%.*]] = icmp eq ptr %parent, [[BEFORE]]
; CHECK-NEXT:    br i1 [[HIT]], label %again, label %elsewhere
; CHECK:         store ptr @guesses, ptr [[BEHIND]]
; CHECK-NEXT:    br label %again{{$}}
define void @guesses(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @guesses, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @copies_switch(
; CHECK:         br label %again.behind
; CHECK:       again.behind:
; CHECK:         br i1 %descends.behind, label %down, label %up
define void @copies_switch(ptr dereferenceable(40) %first) !must_elide.fuse !{!{!"copy-switch"}} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @copies_switch, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @switch_with_call(
; CHECK:         label %behind
; CHECK-NOT:     again.behind
define void @switch_with_call(ptr dereferenceable(40) %first) !must_elide.fuse !{!{!"copy-switch"}} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  call void @work()
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @switch_with_call, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; The rest make no guess.

; CHECK-LABEL: define void @unknown_size(
; CHECK-NOT:     icmp
define void @unknown_size(ptr %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @unknown_size, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @call_on_the_way(
; CHECK-NOT:     icmp
define void @call_on_the_way(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @call_on_the_way, ptr %slot
  call void @work()
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @long_way(
; CHECK-NOT:     icmp
define void @long_way(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @long_way, ptr %slot
  ; 63 TIMES: store i32 {i}, ptr %frame
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @slot_in_frame(
; CHECK-NOT:     icmp
define void @slot_in_frame(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = getelementptr inbounds i8, ptr %frame, i64 16
  store ptr @slot_in_frame, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @five_children(
; CHECK-NOT:     icmp
define void @five_children(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ], [ %slot, %down ], [ %parent, %up ]
  %descends = load i1, ptr %frame
  br i1 %descends, label %down, label %up
down:
  %slot = load ptr, ptr %frame
  store ptr @five_children, ptr %slot
  store ptr @five_children, ptr %slot
  store ptr @five_children, ptr %slot
  store ptr @five_children, ptr %slot
  store ptr @five_children, ptr %slot
  br label %again
up:
  %parent = load ptr, ptr %frame
  br label %again
}

; CHECK-LABEL: define void @no_way_back(
; CHECK-NOT:     icmp
define void @no_way_back(ptr dereferenceable(40) %first) !must_elide.fuse !{} {
  br label %again
again:
  %frame = phi ptr [ %first, %0 ]
  br label %down
down:
  %slot = load ptr, ptr %frame
  store ptr @no_way_back, ptr %slot
  br label %spin
spin:
  br label %spin
}

; CHECK: attributes [[NOINLINE]] = { noinline }
