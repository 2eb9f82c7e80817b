# The module's build compiles this for itself. It is here so that the linters see it.
add_executable(btf-declare EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(btf-declare PRIVATE bpf)
