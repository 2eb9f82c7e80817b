add_test(NAME Install.IntoAStagingDirectory COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install-test $<TARGET_FILE:rondoctl>)
add_test(NAME Make.TargetsConfigureWhatTheyBuild COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/targets-test)
