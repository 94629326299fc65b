add_library(MustElidePassObjects OBJECT
  CallGraphWalk.cpp
  PassPlugin.cpp
  Pipeline.cpp
  VersionCheck.cpp
  fusing/DirectCalls.cpp
  fusing/Fuser.cpp
  fusing/Inlining.cpp
  marks/Mark.cpp
  marks/MarkReader.cpp
  marks/MarkedCallFinder.cpp
  marks/Reporter.cpp
  placing/CalleeFactory.cpp
  placing/KeepHeap.cpp
  placing/Layout.cpp
  placing/LifetimeCheck.cpp
  placing/Lowering.cpp
  placing/Pins.cpp
  placing/Placer.cpp
  placing/Ramps.cpp
  placing/SlotArea.cpp
  placing/SlotTable.cpp
  planning/Cycles.cpp
  planning/Plan.cpp
  support/CoroIntrinsics.cpp
  support/Functions.cpp
  support/Placeholders.cpp)
must_elide_use_llvm(MustElidePassObjects)

must_elide_add_module(MustElidePass MustElidePass $<TARGET_OBJECTS:MustElidePassObjects>)
