# Loads the CMake package of the LLVM to build against, or says why none will do.
#
# LLVM_DIR decides if it is set. Otherwise the major of the C++ compiler comes
# first, if that is a usable Clang, and then the lists below in their order.

set(tested_majors 22 19)
set(untested_majors 21 20)
set(usable_majors ${tested_majors} ${untested_majors})
string(CONCAT advice
  "must-elide supports LLVM 19 and 22. On Debian:\n"
  "  apt-get install clang-22 llvm-22-dev libclang-22-dev\n"
  "Then configure with -DLLVM_DIR=$(llvm-config-22 --cmakedir)")

set(compiler_major)
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  string(REGEX MATCH "^[0-9]+" compiler_major "${CMAKE_CXX_COMPILER_VERSION}")
endif()

if(LLVM_DIR)
  # find_package would pass over a wrong LLVM_DIR and take any other LLVM.
  if(NOT EXISTS "${LLVM_DIR}/LLVMConfig.cmake")
    message(FATAL_ERROR "LLVM_DIR is ${LLVM_DIR}, which has no LLVMConfig.cmake.\n${advice}")
  endif()
  find_package(LLVM REQUIRED CONFIG)
else()
  set(candidates ${usable_majors})
  if(compiler_major IN_LIST usable_majors)
    list(PREPEND candidates ${compiler_major})
  endif()
  foreach(major IN LISTS candidates)
    execute_process(COMMAND llvm-config-${major} --cmakedir
      OUTPUT_VARIABLE hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    # Every release is N.1.x, and the package wants both numbers to match.
    find_package(LLVM ${major}.1 QUIET CONFIG HINTS ${hint})
    if(LLVM_FOUND)
      break()
    endif()
  endforeach()
  if(NOT LLVM_FOUND)
    message(FATAL_ERROR "Found no usable LLVM.\n${advice}")
  endif()
endif()

if(NOT LLVM_VERSION_MAJOR IN_LIST usable_majors)
  message(FATAL_ERROR "LLVM ${LLVM_PACKAGE_VERSION} (${LLVM_DIR}) is not supported.\n${advice}")
elseif(LLVM_VERSION_MAJOR IN_LIST untested_majors)
  message(WARNING "LLVM ${LLVM_PACKAGE_VERSION} is untested: must-elide is tested with 19 and 22.")
endif()

list(GET LLVM_INCLUDE_DIRS 0 llvm_headers)
if(NOT EXISTS "${llvm_headers}/clang/Frontend/FrontendPluginRegistry.h")
  message(FATAL_ERROR
    "LLVM ${LLVM_PACKAGE_VERSION} has no Clang headers in ${llvm_headers}. On Debian:\n"
    "  apt-get install libclang-${LLVM_VERSION_MAJOR}-dev")
endif()

# Any compiler can build the plugin, but only one can load it.
set(host_clang "${LLVM_TOOLS_BINARY_DIR}/clang++")
message(STATUS "Building for LLVM ${LLVM_PACKAGE_VERSION}: use the plugin with ${host_clang}")
if(compiler_major AND NOT compiler_major EQUAL LLVM_VERSION_MAJOR)
  message(WARNING
    "${CMAKE_CXX_COMPILER} is Clang ${compiler_major}, which cannot load a plugin for LLVM "
    "${LLVM_VERSION_MAJOR}. Compile your programs with clang++-${LLVM_VERSION_MAJOR} (${host_clang}).")
endif()
