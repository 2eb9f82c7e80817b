find_package(nlohmann_json REQUIRED)

rondo_sources(sources)
add_library(rondo_results STATIC ${sources})
target_compile_options(rondo_results PRIVATE -O0)
target_link_libraries(rondo_results PUBLIC rondo_common nlohmann_json::nlohmann_json)
