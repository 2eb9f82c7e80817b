rondo_sources(sources)
add_library(rondo_daemon STATIC ${sources})
target_link_libraries(rondo_daemon PUBLIC rondo_health rondo_plan rondo_reserve)
# It sleeps between rounds.
target_compile_options(rondo_daemon PRIVATE -O0)
