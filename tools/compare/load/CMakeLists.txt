find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)

rondo_sources(sources)
add_library(rondo_load STATIC ${sources})
target_compile_options(rondo_load PRIVATE -O1)
target_link_libraries(rondo_load PUBLIC rondo_household nlohmann_json::nlohmann_json Threads::Threads PRIVATE aio)
