cmake_minimum_required(VERSION 3.22)
project(rondo VERSION 0.1.0 LANGUAGES C CXX)

option(RONDO_TESTS "Build the tests and the benchmarks" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
# Most of the time in compiling and in clang-tidy goes to library headers; a batch parses them once.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 10)
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()
add_compile_options(-Wall -Wextra -Wshadow -Werror)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

get_filename_component(RONDO_ROOT ${PROJECT_SOURCE_DIR} DIRECTORY)
include_directories(${PROJECT_SOURCE_DIR})

# Sets `out` to the C++ sources below the calling directory.
function(rondo_sources out)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Adds the directory of each CMakeLists.txt that the patterns match.
function(rondo_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS ${ARGN})
  foreach(list IN LISTS lists)
    get_filename_component(directory ${list} DIRECTORY)
    file(RELATIVE_PATH name ${RONDO_ROOT} ${directory})
    add_subdirectory(${directory} ${CMAKE_BINARY_DIR}/obj/${name})
  endforeach()
endfunction()

find_package(fmt REQUIRED)
rondo_subdirectories(*/CMakeLists.txt */*/CMakeLists.txt)

if(RONDO_TESTS)
  enable_testing()
  rondo_subdirectories(${RONDO_ROOT}/tests/*/CMakeLists.txt)
else()
  # The demo's programs need no library of the tests.
  rondo_subdirectories(${RONDO_ROOT}/tests/load/CMakeLists.txt ${RONDO_ROOT}/tests/score/CMakeLists.txt)
endif()
