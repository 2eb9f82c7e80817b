find_package(nlohmann_json REQUIRED)

rondo_sources(sources)
add_library(rondo_system STATIC ${sources})
# nlohmann-json takes long to compile, and only this file needs it.
set_source_files_properties(containers_docker.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
target_link_libraries(rondo_system PUBLIC rondo_common PRIVATE aio nlohmann_json::nlohmann_json)
