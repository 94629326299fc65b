--- !Missed
Pass: must-elide
Name: Recursive
DebugLoc: { File: pool.cpp, Line: 11, Column: 3 }
Function: _listen
Args:
  - Callee: fork
  - Reason: it is recursive
  - Caller: listen
  - Recycled: 'true'
...
--- !Missed
Pass: must-elide
Name: NotAwaited
DebugLoc: { File: pool.cpp, Line: 12, Column: 3 }
Function: _listen
Args:
  - Callee: session
  - Reason: it is not awaited
  - Caller: listen
  - Recycled: 'true'
...
--- !Missed
Pass: must-elide
Name: NotAwaited
DebugLoc: { File: pool.cpp, Line: 13, Column: 3 }
Function: _listen
Args:
  - Callee: session
  - Reason: it is not awaited
  - Caller: listen
  - Recycled: 'true'
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: pool.cpp, Line: 4, Column: 3 }
Function: _session
Args:
  - Callee: greet
  - Bytes: '300'
  - Caller: session
  - Rule: awaited
  - Place: frame
  - CalleeSymbol: _greet
  - CallerSymbol: _session
  - Offset: '0'
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: pool.cpp, Line: 1, Column: 6 }
Function: _greet
Args:
  - Coroutine: greet
  - Bytes: '300'
  - NestedBytes: '0'
  - Symbol: _greet
  - Recycled: 'true'
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: pool.cpp, Line: 3, Column: 6 }
Function: _session
Args:
  - Coroutine: session
  - Bytes: '800'
  - NestedBytes: '300'
  - Symbol: _session
  - Recycled: 'true'
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: pool.cpp, Line: 10, Column: 6 }
Function: _listen
Args:
  - Coroutine: listen
  - Bytes: '400'
  - NestedBytes: '0'
  - Symbol: _listen
...
