find_package(nlohmann_json REQUIRED)

add_test(NAME Report.InABrowser COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/browser-test $<TARGET_FILE:rondoctl>)

add_executable(rondo-picture picture.cpp)
target_link_libraries(rondo-picture PRIVATE rondo_chart nlohmann_json::nlohmann_json)
