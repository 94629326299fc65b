add_library(MustElidePassObjects OBJECT
  Awaits.cpp
  CallSites.cpp
  Callees.cpp
  Cycles.cpp
  Diagnostics.cpp
  Exceptions.cpp
  Functions.cpp
  Fuse.cpp
  Inline.cpp
  Intrinsics.cpp
  KeepHeap.cpp
  Layout.cpp
  LifetimeCheck.cpp
  Lower.cpp
  MarkedCallFinder.cpp
  Marks.cpp
  PassPlugin.cpp
  Pipeline.cpp
  PlacePass.cpp
  Placement.cpp
  Plan.cpp
  Quiet.cpp
  Ramps.cpp
  Slots.cpp
  Step.cpp
  VersionCheck.cpp)
must_elide_use_llvm(MustElidePassObjects)

must_elide_add_module(MustElidePass MustElidePass $<TARGET_OBJECTS:MustElidePassObjects>)
