add_test(NAME Report.InABrowser COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/browser-test $<TARGET_FILE:rondoctl>)
