--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: server.cpp, Line: 1, Column: 6 }
Function: _read
Args:
  - Coroutine: read
  - Bytes: 100
  - NestedBytes: 0
  - Symbol: _read
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: server.cpp, Line: 3, Column: 6 }
Function: _parse
Args:
  - Coroutine: parse
  - Bytes: 300
  - NestedBytes: 200
  - Symbol: _parse
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 4, Column: 3 }
Function: _parse
Args:
  - Callee: read
  - Bytes: 100
  - Caller: parse
  - Rule: policy
  - Place: frame
  - CalleeSymbol: _read
  - CallerSymbol: _parse
  - Offset: 0
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 5, Column: 3 }
Function: _parse
Args:
  - Callee: read
  - Bytes: 100
  - Caller: parse
  - Rule: policy
  - Place: frame
  - CalleeSymbol: _read
  - CallerSymbol: _parse
  - Offset: 100
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 8, Column: 22 }
Function: _retry
Args:
  - Callee: read
  - Bytes: 100
  - Caller: retry
  - Rule: policy
  - Place: forwarded
  - CalleeSymbol: _read
  - CallerSymbol: _retry
  - Offset: 0
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: server.cpp, Line: 10, Column: 6 }
Function: _serve
Args:
  - Coroutine: serve
  - Bytes: 1000
  - NestedBytes: 600
  - Symbol: _serve
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 13, Column: 3 }
Function: _serve
Args:
  - Callee: parse
  - Bytes: 300
  - Caller: serve
  - Rule: policy
  - Place: frame
  - CalleeSymbol: _parse
  - CallerSymbol: _serve
  - Offset: 300
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 11, Column: 3 }
Function: _serve
Args:
  - Callee: parse
  - Bytes: 300
  - Caller: serve
  - Rule: policy
  - Place: frame
  - CalleeSymbol: _parse
  - CallerSymbol: _serve
  - Offset: 0
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 12, Column: 3 }
Function: _serve
Args:
  - Callee: retry
  - Bytes: 100
  - Caller: serve
  - Rule: awaited
  - Place: frame
  - CalleeSymbol: _retry
  - CallerSymbol: _serve
  - Offset: 0
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: server.cpp, Line: 20, Column: 3 }
Function: _main
Args:
  - Callee: serve
  - Bytes: 1000
  - Caller: main
  - Rule: policy
  - Place: stack
  - CalleeSymbol: _serve
  - CallerSymbol: _main
  - Offset: 0
...
