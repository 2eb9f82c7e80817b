rondo_sources(sources)
add_executable(rondo-load ${sources})
target_compile_options(rondo-load PRIVATE -O1)
target_link_libraries(rondo-load PRIVATE rondo_verbs rondo_load rondo_workload rondo_disk rondo_core aio)
