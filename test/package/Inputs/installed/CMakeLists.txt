cmake_minimum_required(VERSION 3.20)
project(Consumer LANGUAGES C CXX)

find_package(MustElide 0.1 REQUIRED)
# As another dependency of the project might.
find_package(MustElide REQUIRED)
message(STATUS "Plugin: ${MustElide_PLUGIN}")

# The flags must not reach another language's compiler.
file(WRITE "${PROJECT_BINARY_DIR}/plain.c" "int plain;\n")

add_executable(consumer ../consumer.cpp "${PROJECT_BINARY_DIR}/plain.c")
target_link_libraries(consumer PRIVATE MustElide::MustElide)
