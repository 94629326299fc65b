# The lit suite: bin/lit-test, the target `check`, and one ctest test a folder.

find_package(Python3 3.9 COMPONENTS Interpreter)

# Debian keeps lit in a different place for each LLVM.
find_program(MUST_ELIDE_LIT NAMES lit lit.py llvm-lit NAMES_PER_DIR
  HINTS "${LLVM_TOOLS_BINARY_DIR}" "${LLVM_INSTALL_PREFIX}/build/utils/lit"
  DOC "lit, LLVM's test runner")

set(missing)
if(NOT Python3_FOUND)
  list(APPEND missing "Python 3.9")
endif()
if(NOT MUST_ELIDE_LIT)
  list(APPEND missing lit)
endif()
foreach(tool clang++ opt FileCheck not split-file)
  if(NOT EXISTS "${LLVM_TOOLS_BINARY_DIR}/${tool}")
    list(APPEND missing ${tool})
  endif()
endforeach()
if(missing)
  list(JOIN missing ", " missing)
  set(advice "The tests need ${missing}. scripts/test ${LLVM_VERSION_MAJOR} installs them on Debian.")
  message(STATUS "${advice}")
  add_custom_target(check
    COMMAND "${CMAKE_COMMAND}" -E echo "${advice}"
    COMMAND "${CMAKE_COMMAND}" -E false
    VERBATIM)
  return()
endif()

set(lit_test "${PROJECT_BINARY_DIR}/bin/lit-test")
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(lit-test.in "${lit_test}" @ONLY)

add_custom_target(check COMMAND "${lit_test}" --succinct USES_TERMINAL VERBATIM)
add_dependencies(check MustElide MustElidePass must-elide-report)

file(GLOB entries RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "[a-z]*")
foreach(entry IN LISTS entries)
  if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${entry}")
    add_test(NAME ${entry} COMMAND "${lit_test}" --succinct ${entry})
    # lit uses every core by itself.
    set_tests_properties(${entry} PROPERTIES RUN_SERIAL ON)
  endif()
endforeach()
