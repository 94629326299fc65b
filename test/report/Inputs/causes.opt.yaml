--- !Missed
Pass: must-elide
Name: Unreachable
DebugLoc: { File: app.cpp, Line: 1, Column: 3 }
Function: _run
Args:
  - Callee: connect
  - Reason: it has no definition
  - Caller: run
...
--- !Missed
Pass: must-elide
Name: Unreachable
DebugLoc: { File: app.cpp, Line: 2, Column: 3 }
Function: _run
Args:
  - Callee: send
  - Reason: it has no definition
  - Caller: run
  - FrameStack: 'true'
...
--- !Missed
Pass: must-elide
Name: Recursive
DebugLoc: { File: app.cpp, Line: 3, Column: 3 }
Function: _run
Args:
  - Callee: walk
  - Reason: it is recursive
  - Caller: run
  - FrameStack: 'true'
...
--- !Missed
Pass: must-elide
Name: Indirect
DebugLoc: { File: app.cpp, Line: 4, Column: 3 }
Function: _run
Args:
  - Callee: handle
  - Reason: the call is indirect
  - Caller: run
  - FrameStack: 'true'
...
--- !Missed
Pass: must-elide
Name: NotAwaited
DebugLoc: { File: app.cpp, Line: 5, Column: 3 }
Function: _run
Args:
  - Callee: poll
  - Reason: it is not awaited
  - Caller: run
...
--- !Missed
Pass: must-elide
Name: NotAwaited
DebugLoc: { File: app.cpp, Line: 6, Column: 3 }
Function: _run
Args:
  - Callee: log
  - Reason: it is not awaited
  - Caller: run
...
--- !Missed
Pass: must-elide
Name: NotAwaited
DebugLoc: { File: app.cpp, Line: 7, Column: 3 }
Function: _run
Args:
  - Callee: poll
  - Reason: it is not awaited
  - Caller: run
...
