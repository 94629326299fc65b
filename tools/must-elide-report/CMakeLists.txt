add_executable(must-elide-report
  FindRecords.cpp
  Main.cpp
  PrintJSON.cpp
  PrintText.cpp
  Records.cpp
  Report.cpp)
must_elide_use_llvm(must-elide-report)
set_target_properties(must-elide-report PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")

if(LLVM_LINK_LLVM_DYLIB)
  target_link_libraries(must-elide-report PRIVATE LLVM)
else()
  llvm_map_components_to_libnames(libraries remarks support)
  target_link_libraries(must-elide-report PRIVATE ${libraries})
endif()
