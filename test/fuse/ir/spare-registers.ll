; Addresses in the frame are computed where they are used. On x86-64, what only a
; handler keeps across a call goes to the machine stack.
; RUN: %python %S/Inputs/repeat.py %s \
; RUN:   | %opt -mtriple=x86_64-linux-gnu -passes='must-elide-fuse<spare-registers>' -S \
; RUN:   | FileCheck %s
; RUN: %opt -mtriple=aarch64-linux-gnu -passes='must-elide-fuse<spare-registers>' -S %s \
; RUN:   | FileCheck %s --check-prefix=OTHER

; OTHER-NOT: alloca

declare void @use(ptr)
declare ptr @make()
declare i32 @personality(...)

; CHECK-LABEL: define void @sinks_address(
; CHECK-NEXT:    call void @use(ptr %frame)
; CHECK:       later:
; CHECK-NEXT:    [[X:%.*]] = getelementptr inbounds i8, ptr %frame, i64 16
; CHECK-NEXT:    call void @use(ptr [[X]])
define void @sinks_address(ptr %frame) !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  call void @use(ptr %frame)
  br label %later
later:
  call void @use(ptr %x)
  ret void
}

; Nothing can stand before a phi, and a varying index takes a register too.
; CHECK-LABEL: define void @keeps_addresses(
; CHECK:         %x = getelementptr
; CHECK-NEXT:    %element = getelementptr
; CHECK:       later:
; CHECK-NEXT:    %joined = phi ptr [ %x, %0 ]
; CHECK-NEXT:    call void @use(ptr %element)
define void @keeps_addresses(ptr %frame) !must_elide.fuse !{} {
  %n = load i64, ptr %frame
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  %element = getelementptr i8, ptr %frame, i64 %n
  br label %later
later:
  %joined = phi ptr [ %x, %0 ]
  call void @use(ptr %element)
  ret void
}

; CHECK-LABEL: define void @spills(
; CHECK:         %exception = landingpad
; CHECK:         store { ptr, i32 } %exception, ptr [[SPILL:%[^,]*]]
; CHECK:         [[FRAME:%.*]] = call ptr asm {{.*}}(ptr %frame)
; CHECK-NEXT:    [[X:%.*]] = getelementptr inbounds i8, ptr [[FRAME]], i64 16
; CHECK-NEXT:    call void @use(ptr [[X]])
; CHECK-NEXT:    [[RELOADED:%.*]] = load { ptr, i32 }, ptr [[SPILL]]
; CHECK-NEXT:    resume { ptr, i32 } [[RELOADED]]
define void @spills(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  %x = getelementptr inbounds i8, ptr %frame, i64 16
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  call void @use(ptr %x)
  resume { ptr, i32 } %exception
}

; The reload for the phi must come after the invoke.
; CHECK-LABEL: define void @result_of_invoke(
; CHECK:         %made = invoke ptr @make()
; CHECK:         store ptr %made, ptr [[SPILL:%[^,]*]]
; CHECK-NEXT:    [[RELOADED:%.*]] = load ptr, ptr [[SPILL]]
; CHECK:         %same = phi ptr [ [[RELOADED]],
define void @result_of_invoke(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  %made = invoke ptr @make() to label %continues unwind label %terminates
continues:
  %same = phi ptr [ %made, %handler ]
  call void @use(ptr %same)
  call void @use(ptr %made)
  unreachable
terminates:
  %second = landingpad { ptr, i32 } cleanup
  unreachable
}

; The rest spill nothing.

; A register is saved for %kept in any case.
; CHECK-LABEL: define void @usual_path_saves(
; CHECK-NOT:     alloca
define void @usual_path_saves(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  %kept = load ptr, ptr %frame
  call void @use(ptr %frame)
  call void @use(ptr %kept)
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  call void @use(ptr %frame)
  resume { ptr, i32 } %exception
}

; CHECK-LABEL: define void @five_values(
; CHECK-NOT:     alloca
define void @five_values(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  %a = load ptr, ptr %frame
  %b = load ptr, ptr %frame
  %c = load ptr, ptr %frame
  %d = load ptr, ptr %frame
  call void @use(ptr %frame)
  call void @use(ptr %a)
  call void @use(ptr %b)
  call void @use(ptr %c)
  call void @use(ptr %d)
  resume { ptr, i32 } %exception
}

; CHECK-LABEL: define void @for_size(
; CHECK-NOT:     alloca
define void @for_size(ptr %frame) optsize personality ptr @personality !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  call void @use(ptr %frame)
  resume { ptr, i32 } %exception
}

; CHECK-LABEL: define void @long_function(
; CHECK-NOT:     alloca
define void @long_function(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ; 400 TIMES: store i32 {i}, ptr %frame
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  call void @use(ptr %frame)
  resume { ptr, i32 } %exception
}

; CHECK-LABEL: define void @result_of_asm_goto(
; CHECK-NOT:     alloca
define void @result_of_asm_goto(ptr %frame) personality ptr @personality !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %exception = landingpad { ptr, i32 } cleanup
  %made = callbr ptr asm "", "=r"() to label %continues []
continues:
  %same = phi ptr [ %made, %handler ]
  call void @use(ptr %same)
  call void @use(ptr %made)
  unreachable
}

; A token cannot be stored.
; CHECK-LABEL: define void @funclet(
; CHECK-NOT:     alloca
define void @funclet(ptr %frame) personality ptr @__CxxFrameHandler3 !must_elide.fuse !{} {
  invoke void @use(ptr %frame) to label %done unwind label %handler
done:
  ret void
handler:
  %pad = cleanuppad within none []
  call void @use(ptr %frame) [ "funclet"(token %pad) ]
  cleanupret from %pad unwind to caller
}

declare i32 @__CxxFrameHandler3(...)
