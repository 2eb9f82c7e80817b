find_package(benchmark REQUIRED)

add_executable(models-bench models_bench.cpp)
target_link_libraries(models-bench PRIVATE rondo_models benchmark::benchmark_main)

add_executable(simulator-bench simulator_bench.cpp)
target_compile_definitions(simulator-bench PRIVATE RONDO_ROOT="${RONDO_ROOT}")
target_link_libraries(simulator-bench PRIVATE rondo_sim benchmark::benchmark_main)
