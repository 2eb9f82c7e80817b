rondo_sources(sources)
add_library(rondo_household STATIC ${sources})
target_link_libraries(rondo_household PUBLIC rondo_common)
