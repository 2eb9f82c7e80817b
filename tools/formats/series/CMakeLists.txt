find_package(nlohmann_json REQUIRED)

rondo_sources(sources)
add_library(rondo_series STATIC ${sources})
target_link_libraries(rondo_series PUBLIC rondo_common PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(rondo_series PRIVATE -O1)
