# The command carries its web page: each file's text replaces its name in
# Page.inc.in.
foreach(part body.html style.css common.js map.js calls.js summary.js)
  file(READ "page/${part}" ${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "page/${part}")
endforeach()
configure_file(page/Page.inc.in Page.inc @ONLY)

add_executable(must-elide-report
  Baseline.cpp
  CallTable.cpp
  Causes.cpp
  FindRecords.cpp
  FrameTable.cpp
  Gate.cpp
  Main.cpp
  Names.cpp
  PrintHTML.cpp
  PrintJSON.cpp
  PrintText.cpp
  PrintTrees.cpp
  ReadUnits.cpp
  Records.cpp
  Report.cpp
  Suggestions.cpp
  Text.cpp
  Tracer.cpp)
must_elide_use_llvm(must-elide-report)
target_include_directories(must-elide-report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
set_target_properties(must-elide-report PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")

if(LLVM_LINK_LLVM_DYLIB)
  target_link_libraries(must-elide-report PRIVATE LLVM)
else()
  llvm_map_components_to_libnames(libraries remarks support)
  target_link_libraries(must-elide-report PRIVATE ${libraries})
endif()
