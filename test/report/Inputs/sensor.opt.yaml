--- !Analysis
Pass: must-elide
Name: Frame
DebugLoc: { File: sensor.cpp, Line: 1, Column: 3 }
Function: _sample
Args:
  - Coroutine: sample
  - Bytes: 320
  - NestedBytes: 0
  - Symbol: _sample
...
