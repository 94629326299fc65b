must_elide_add_module(MustElide MustElide
  ClangPlugin.cpp
  Diagnoser.cpp
  HoldingConsumer.cpp
  ModuleWriter.cpp
  Options.cpp
  code/Aggregate.cpp
  code/Body.cpp
  code/BodyBuilder.cpp
  code/CallTarget.cpp
  code/HiddenCode.cpp
  code/Reachability.cpp
  deciding/AwaitedRule.cpp
  deciding/Bounds.cpp
  deciding/Decider.cpp
  deciding/Forwarding.cpp
  deciding/FrameStackRule.cpp
  deciding/LastingStorage.cpp
  deciding/Macros.cpp
  deciding/NameLookup.cpp
  deciding/OptionNames.cpp
  deciding/PolicyEvaluator.cpp
  deciding/PromiseLookup.cpp
  deciding/Trial.cpp
  deciding/UnmatchedNames.cpp
  escapes/CallRules.cpp
  escapes/CallbackRules.cpp
  escapes/ControlFlow.cpp
  escapes/EntryRules.cpp
  escapes/EscapeAnalysis.cpp
  escapes/LibraryRules.cpp
  escapes/OwnerRules.cpp
  escapes/Path.cpp
  escapes/StandardLibrary.cpp
  escapes/StoreRules.cpp
  escapes/Suspension.cpp
  escapes/Trace.cpp
  escapes/ValueRules.cpp
  escapes/Waiting.cpp
  marking/CopyNode.cpp
  marking/MarkCalls.cpp
  marking/MarkerFactory.cpp
  marking/TreeEditor.cpp
  $<TARGET_OBJECTS:MustElidePassObjects>)

# It opens namespace llvm, whose names clash with those of namespace clang.
set_source_files_properties(Options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
