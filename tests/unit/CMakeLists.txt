find_package(GTest REQUIRED)

# Builds the calling directory into the test program `name`-test, linked with the remaining arguments.
function(rondo_unit_test name)
  rondo_sources(sources)
  add_executable(${name}-test ${sources})
  target_link_libraries(${name}-test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_include_directories(${name}-test PRIVATE ${RONDO_ROOT}/tests/unit)
  target_compile_definitions(${name}-test PRIVATE RONDO_ROOT="${RONDO_ROOT}")
  target_compile_options(${name}-test PRIVATE -O1)
  gtest_discover_tests(${name}-test DISCOVERY_MODE PRE_TEST)
endfunction()

include(GoogleTest)
rondo_subdirectories(*/CMakeLists.txt)
