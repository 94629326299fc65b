must_elide_add_module(MustElide MustElide
  Awaited.cpp
  Body.cpp
  Callee.cpp
  ClangPlugin.cpp
  Consumer.cpp
  Diagnostics.cpp
  Escape.cpp
  Flow.cpp
  FlowCalls.cpp
  FlowLibrary.cpp
  FlowTargets.cpp
  Marker.cpp
  Options.cpp
  Ownership.cpp
  Policy.cpp
  Reachability.cpp
  Unit.cpp
  UnitMarks.cpp
  $<TARGET_OBJECTS:MustElidePassObjects>)

# It opens namespace llvm, whose names clash with those of namespace clang.
set_source_files_properties(Options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
