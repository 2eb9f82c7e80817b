add_test(NAME Released.TheToolKeepsItsPromises COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tool-test $<TARGET_FILE:rondoctl>)
