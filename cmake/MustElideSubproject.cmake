# MustElide::MustElide for a project that uses FetchContent or add_subdirectory.
#
# The plugin runs inside the compiler, so the consumer's target, sanitizers and
# standard library must not reach it. It gets a build folder of its own.

include(MustElideTarget)

set(MUST_ELIDE_CMAKE_ARGS "" CACHE STRING "More arguments for configuring the plugin's own build")

must_elide_consumer_clang(major compiler)
if(NOT major)
  message(FATAL_ERROR
    "must-elide is a Clang plugin, and the C++ compiler is ${compiler}. Configure a new "
    "build folder with -DCMAKE_CXX_COMPILER=clang++-22 or -DCMAKE_CXX_COMPILER=clang++-19.")
endif()

# The resource folder is PREFIX/lib/clang/MAJOR, whatever wraps the compiler.
execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-resource-dir
  OUTPUT_VARIABLE resource_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(llvm_dir "${resource_dir}/../../cmake/llvm" ABSOLUTE)
get_filename_component(llvm_tools "${resource_dir}/../../../bin" ABSOLUTE)

set(host_build "${PROJECT_BINARY_DIR}/host-${major}")
set(plugin "${host_build}/lib/MustElide-${major}.so")

execute_process(
  COMMAND "${CMAKE_COMMAND}" -E env
          --unset=CFLAGS --unset=CXXFLAGS --unset=LDFLAGS --unset=CMAKE_TOOLCHAIN_FILE
          "${CMAKE_COMMAND}" -S "${PROJECT_SOURCE_DIR}" -B "${host_build}" -G "${CMAKE_GENERATOR}"
          "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}"
          "-DCMAKE_C_COMPILER=${llvm_tools}/clang" "-DCMAKE_CXX_COMPILER=${llvm_tools}/clang++"
          "-DLLVM_DIR=${llvm_dir}" -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF
          --no-warn-unused-cli ${MUST_ELIDE_CMAKE_ARGS}
  RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE messages)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "Cannot build must-elide for the C++ compiler, ${compiler}.\n${messages}")
elseif(messages)
  message(NOTICE "${messages}")
endif()

add_custom_target(MustElideHostBuild
  COMMAND "${CMAKE_COMMAND}" --build "${host_build}" --config Release --target MustElide
  BYPRODUCTS "${plugin}"
  COMMENT "Updating the must-elide plugin"
  USES_TERMINAL VERBATIM)

must_elide_add_target("${plugin}" "${PROJECT_SOURCE_DIR}/include" GLOBAL)
add_dependencies(MustElide::MustElide MustElideHostBuild)
