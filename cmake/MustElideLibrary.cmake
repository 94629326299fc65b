# How code that runs inside Clang or opt is compiled and linked.

function(must_elide_use_llvm target)
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_include_directories(${target} SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}")
  separate_arguments(definitions NATIVE_COMMAND "${LLVM_DEFINITIONS}")
  target_compile_options(${target} PRIVATE ${definitions} -Wall -Wextra -fno-exceptions
                         $<$<NOT:$<BOOL:${LLVM_ENABLE_RTTI}>>:-fno-rtti>)
  if(MUST_ELIDE_ASSERTIONS)
    target_compile_options(${target} PRIVATE -UNDEBUG)
  endif()
  target_compile_definitions(${target} PRIVATE MUST_ELIDE_VERSION="${PROJECT_VERSION}")
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    POSITION_INDEPENDENT_CODE ON
    VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# A library named lib/NAME-MAJOR.so. It links to nothing: the program that loads
# it supplies LLVM and Clang.
function(must_elide_add_module target name)
  add_library(${target} MODULE ${ARGN})
  must_elide_use_llvm(${target})
  set_target_properties(${target} PROPERTIES
    PREFIX ""
    OUTPUT_NAME "${name}-${LLVM_VERSION_MAJOR}"
    LIBRARY_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib>")
endfunction()
