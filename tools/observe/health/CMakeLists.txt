rondo_sources(sources)
add_library(rondo_health STATIC ${sources})
target_link_libraries(rondo_health PUBLIC rondo_system)
