must_elide_add_module(MustElide MustElide
  ClangPlugin.cpp
  Diagnoser.cpp
  HoldingConsumer.cpp
  ModuleWriter.cpp
  Options.cpp
  code/Body.cpp
  code/BodyBuilder.cpp
  code/CallTarget.cpp
  code/HiddenCode.cpp
  code/Reachability.cpp
  deciding/AwaitedRule.cpp
  deciding/Decider.cpp
  deciding/Forwarding.cpp
  deciding/Macros.cpp
  deciding/OptionNames.cpp
  deciding/PolicyEvaluator.cpp
  deciding/PromiseLookup.cpp
  deciding/Trial.cpp
  escapes/Escape.cpp
  escapes/Flow.cpp
  escapes/FlowCalls.cpp
  escapes/FlowLibrary.cpp
  escapes/FlowTargets.cpp
  escapes/Ownership.cpp
  marking/CopyNode.cpp
  marking/MarkCalls.cpp
  marking/MarkerFactory.cpp
  marking/TreeEditor.cpp
  $<TARGET_OBJECTS:MustElidePassObjects>)

# It opens namespace llvm, whose names clash with those of namespace clang.
set_source_files_properties(Options.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
