rondo_sources(sources)
add_library(rondo_system STATIC ${sources})
target_link_libraries(rondo_system PUBLIC rondo_common PRIVATE aio)
