add_test(NAME Guide.ItsCommandsRunAsPrinted COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/host-test $<TARGET_FILE:rondoctl>)
