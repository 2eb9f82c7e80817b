rondo_sources(sources)
add_library(rondo_chart STATIC ${sources})
target_link_libraries(rondo_chart PUBLIC rondo_common)
