# What a consumer links to. The installed package and a subproject share this.

# Sets `result` to the major of the consumer's C++ compiler if that is Clang, and
# else to nothing. `description` names the compiler for a message.
function(must_elide_consumer_clang result description)
  set(major "")
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    string(REGEX MATCH "^[0-9]+" major "${CMAKE_CXX_COMPILER_VERSION}")
  endif()
  set(${result} "${major}" PARENT_SCOPE)
  set(${description}
    "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} (${CMAKE_CXX_COMPILER})" PARENT_SCOPE)
endfunction()

# Defines MustElide::MustElide. Further arguments go to add_library.
function(must_elide_add_target plugin include_dir)
  set(options
    "-fplugin=${plugin}"
    # -save-temps optimises in a job of its own, which has no front end.
    "-fpass-plugin=${plugin}"
    # Each object depends on the plugin as it does on a header.
    "-Xclang=-fdepfile-entry=${plugin}")
  list(TRANSFORM options REPLACE ".+" "$<$<COMPILE_LANGUAGE:CXX>:\\0>")

  add_library(MustElide::MustElide INTERFACE IMPORTED ${ARGN})
  set_target_properties(MustElide::MustElide PROPERTIES
    INTERFACE_COMPILE_FEATURES cxx_std_20
    INTERFACE_COMPILE_OPTIONS "${options}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")
endfunction()
