add_library(rondo_score STATIC targets.cpp)
target_compile_options(rondo_score PRIVATE -O0)
target_include_directories(rondo_score PUBLIC ${RONDO_ROOT}/tests)
target_link_libraries(rondo_score PUBLIC rondo_results)

add_executable(rondo-score main.cpp)
target_link_libraries(rondo-score PRIVATE rondo_score)
