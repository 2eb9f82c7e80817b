rondo_sources(sources)
add_library(rondo_workload STATIC ${sources})
target_link_libraries(rondo_workload PUBLIC rondo_common rondo_series rondo_shipped)
