cmake_minimum_required(VERSION 3.20)
project(MustElide VERSION 0.1.0
  DESCRIPTION "Control over where C++20 coroutine frames live"
  LANGUAGES CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")

if(NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(MustElideSubproject)
  return()
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Parsing the headers of LLVM and Clang takes most of the time of a build.
option(CMAKE_UNITY_BUILD "Compile the sources of each library together" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
option(MUST_ELIDE_ASSERTIONS "Keep assertions in any kind of build" OFF)
option(BUILD_TESTING "Set up the tests" ON)

# LLVM's CMake package probes for its dependencies in C.
enable_language(C)
include(FindSupportedLLVM)
include(MustElideLibrary)

add_subdirectory(llvm-pass)
add_subdirectory(clang-plugin)
add_subdirectory(tools/must-elide-report)

include(MustElideInstall)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(test)
endif()
