rondo_sources(sources)
add_library(rondo_plan STATIC ${sources})
target_link_libraries(rondo_plan PUBLIC rondo_calibrate rondo_core rondo_models rondo_system rondo_workload)
# The models do the arithmetic.
target_compile_options(rondo_plan PRIVATE -O1)
