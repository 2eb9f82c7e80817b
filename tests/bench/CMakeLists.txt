find_package(benchmark REQUIRED)

add_executable(models-bench models_bench.cpp)
target_link_libraries(models-bench PRIVATE rondo_models benchmark::benchmark_main)
