rondo_sources(sources)
add_library(rondo_sim STATIC ${sources})
target_link_libraries(rondo_sim PUBLIC rondo_core rondo_disk rondo_household rondo_workload)
