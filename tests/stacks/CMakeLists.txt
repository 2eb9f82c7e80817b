find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(rondo-http-home http_home.cpp ../load/actor.cpp)
target_compile_options(rondo-http-home PRIVATE -O1)
target_link_libraries(rondo-http-home PRIVATE rondo_household rondo_common nlohmann_json::nlohmann_json Threads::Threads)
