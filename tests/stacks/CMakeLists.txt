add_executable(rondo-http-home http_home.cpp)
target_compile_options(rondo-http-home PRIVATE -O1)
target_link_libraries(rondo-http-home PRIVATE rondo_load)
