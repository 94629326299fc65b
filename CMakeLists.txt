cmake_minimum_required(VERSION 3.20)
project(MustElide VERSION 0.1.0 LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(FindSupportedLLVM)
include(MustElideLibrary)

add_subdirectory(llvm-pass)
add_subdirectory(clang-plugin)
if(EXISTS "${PROJECT_SOURCE_DIR}/tools/must-elide-report/CMakeLists.txt")
  add_subdirectory(tools/must-elide-report)
endif()

enable_testing()
add_subdirectory(test)
