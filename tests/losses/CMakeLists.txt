add_library(rondo_losses STATIC losses.cpp mixes.cpp)
target_include_directories(rondo_losses PUBLIC ${RONDO_ROOT}/tests)
target_link_libraries(rondo_losses PUBLIC rondo_sim)

add_executable(rondo-losses main.cpp)
target_link_libraries(rondo-losses PRIVATE rondo_losses)
