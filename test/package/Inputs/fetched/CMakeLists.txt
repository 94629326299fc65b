cmake_minimum_required(VERSION 3.20)
project(Consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(MustElide GIT_REPOSITORY "${URL}" GIT_TAG main)
FetchContent_MakeAvailable(MustElide)

add_executable(consumer ../consumer.cpp)
target_link_libraries(consumer PRIVATE MustElide::MustElide)
