rondo_sources(sources)
add_library(rondo_disk STATIC ${sources})
target_link_libraries(rondo_disk PUBLIC rondo_common)

# Builds the default profile in, so that an installed rondoctl needs no file for it.
set(default_profile ${RONDO_ROOT}/tables/disks/hdd-8tb.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${default_profile})
file(READ ${default_profile} default_profile_text)
file(CONFIGURE OUTPUT default_profile.inc CONTENT "R\"toml(@default_profile_text@)toml\"" @ONLY)
target_include_directories(rondo_disk PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
