rondo_sources(sources)
add_library(rondo_disk STATIC ${sources})
target_link_libraries(rondo_disk PUBLIC rondo_common rondo_shipped)
