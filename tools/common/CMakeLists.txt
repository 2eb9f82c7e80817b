find_package(tomlplusplus REQUIRED)

rondo_sources(sources)
add_library(rondo_common STATIC ${sources})
target_link_libraries(rondo_common PUBLIC fmt::fmt PRIVATE tomlplusplus::tomlplusplus)
