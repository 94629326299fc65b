# The installed tree and the Debian packages.
#
# Builds for different LLVM majors share a prefix: a file of the component
# `plugin` has the major in its name, and one of `common` is the same for all.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(major ${LLVM_VERSION_MAJOR})
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/MustElide")
set(generated "${PROJECT_BINARY_DIR}/generated")

install(TARGETS MustElide MustElidePass
  LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT plugin)

install(PROGRAMS "$<TARGET_FILE:must-elide-report>" RENAME must-elide-report-${major}
  TYPE BIN COMPONENT plugin)
# Any major's command reads every major's records. Two Debian packages cannot
# both own the plain name, so they leave this component out.
install(PROGRAMS "$<TARGET_FILE:must-elide-report>" TYPE BIN COMPONENT unversioned)

# Meson takes any flag that ends in .so for a library, and puts linker flags
# around it, which Clang warns of. So pkg-config names the plugin through a link.
set(link "${PROJECT_BINARY_DIR}/lib/MustElide-${major}.plugin")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
file(CREATE_LINK MustElide-${major}.so "${link}" SYMBOLIC)
install(FILES "${link}" DESTINATION "${CMAKE_INSTALL_LIBDIR}" COMPONENT plugin)

file(RELATIVE_PATH libdir_to_includedir
  "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/must-elide.pc.in "${generated}/must-elide-${major}.pc" @ONLY)
install(FILES "${generated}/must-elide-${major}.pc"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" COMPONENT plugin)

install(FILES include/must_elide.hpp TYPE INCLUDE COMPONENT common)

configure_package_config_file(cmake/MustElideConfig.cmake.in "${generated}/MustElideConfig.cmake"
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR
  NO_SET_AND_CHECK_MACRO)
# The plugin runs on the host, so it serves a target of any pointer width.
write_basic_package_version_file("${generated}/MustElideConfigVersion.cmake"
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES
    "${generated}/MustElideConfig.cmake"
    "${generated}/MustElideConfigVersion.cmake"
    cmake/MustElideTarget.cmake
  DESTINATION "${package_dir}" COMPONENT common)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The must-elide authors" CACHE STRING "The Debian packages' maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_COMPONENTS_ALL common plugin)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_COMMON_PACKAGE_NAME must-elide-common)
set(CPACK_DEBIAN_COMMON_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_COMMON_DESCRIPTION "The header and the CMake package, for every version of Clang.")

set(CPACK_DEBIAN_PLUGIN_PACKAGE_NAME must-elide-${major})
set(CPACK_DEBIAN_PLUGIN_PACKAGE_DEPENDS "must-elide-common (= ${PROJECT_VERSION}), clang-${major}")
set(CPACK_DEBIAN_PLUGIN_DESCRIPTION "The plugin for Clang ${major}, its pass, and the report command.")

include(CPack)
