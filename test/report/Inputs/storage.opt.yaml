--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: main.cpp, Line: 1, Column: 3 }
Function: _blink
Args:
  - Coroutine: blink
  - Bytes: 48
  - NestedBytes: 0
  - Symbol: _blink
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 2, Column: 3 }
Function: _start
Args:
  - Callee: blink
  - Bytes: 48
  - Caller: start
  - Rule: policy
  - Place: static
  - CalleeSymbol: _blink
  - CallerSymbol: _start
  - Offset: 0
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 3, Column: 3 }
Function: _start
Args:
  - Callee: blink
  - Bytes: 48
  - Caller: start
  - Rule: policy
  - Place: thread
  - CalleeSymbol: _blink
  - CallerSymbol: _start
  - Offset: 0
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 4, Column: 3 }
Function: _control
Args:
  - Callee: blink
  - Bytes: 48
  - Caller: control
  - Rule: policy
  - Place: given
  - CalleeSymbol: _blink
  - CallerSymbol: _control
  - Offset: 0
  - Capacity: 192
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 5, Column: 3 }
Function: _start
Args:
  - Callee: sample
  - Bytes: 512
  - Caller: start
  - Rule: policy
  - Place: static
  - CalleeSymbol: _sample
  - CallerSymbol: _start
  - Offset: 0
  - Bound: 'true'
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 6, Column: 3 }
Function: _start
Args:
  - Callee: control
  - Bytes: 999
  - Caller: start
  - Rule: policy
  - Place: given
  - CalleeSymbol: _control
  - CallerSymbol: _start
  - Offset: 0
  - Capacity: 1000
...
--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: main.cpp, Line: 7, Column: 3 }
Function: _control
Args:
  - Coroutine: control
  - Bytes: 999
  - NestedBytes: 640
  - Symbol: _control
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 8, Column: 3 }
Function: _control
Args:
  - Callee: sample
  - Bytes: 512
  - Caller: control
  - Rule: policy
  - Place: frame
  - CalleeSymbol: _sample
  - CallerSymbol: _control
  - Offset: 0
  - Bound: 'true'
...
--- !Passed
Pass: must-elide
Name: Elided
DebugLoc: { File: main.cpp, Line: 9, Column: 3 }
Function: _control
Args:
  - Callee: write
  - Bytes: 128
  - Caller: control
  - Rule: policy
  - Place: frame
  - CalleeSymbol: ''
  - CallerSymbol: _control
  - Offset: 512
  - Bound: 'true'
...
