--- !Missed
Pass: must-elide
Name: Never
DebugLoc: { File: '<i>&amp;.cpp', Line: 1, Column: 3 }
Function: _less
Args:
  - Callee: 'task<T>::get<"</script><b>">'
  - Reason: '<!--<script>'
  - Caller: 'operator<'
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: '<i>&amp;.cpp', Line: 2, Column: 3 }
Function: _get
Args:
  - Coroutine: 'task<T>::get<"</script><b>">'
  - Bytes: 8
  - NestedBytes: 0
  - Symbol: _get
...
