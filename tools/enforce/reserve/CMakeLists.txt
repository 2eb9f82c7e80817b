rondo_sources(sources)
add_library(rondo_reserve STATIC ${sources})
target_link_libraries(rondo_reserve PUBLIC rondo_system)
