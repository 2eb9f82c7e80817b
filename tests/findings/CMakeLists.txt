rondo_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(rondo_findings STATIC ${sources})
target_include_directories(rondo_findings PUBLIC ${RONDO_ROOT}/tests)
target_link_libraries(rondo_findings PUBLIC rondo_chart rondo_models rondo_sim)

add_executable(rondo-findings main.cpp)
target_link_libraries(rondo-findings PRIVATE rondo_findings)
