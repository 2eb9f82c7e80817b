rondo_sources(sources)
add_library(rondo_trial STATIC ${sources})
target_compile_options(rondo_trial PRIVATE -O0)
target_link_libraries(rondo_trial PUBLIC rondo_results rondo_system PRIVATE rondo_load)
