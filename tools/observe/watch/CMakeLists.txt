find_package(nlohmann_json REQUIRED)
find_program(CLANG NAMES clang REQUIRED)
find_program(BPFTOOL NAMES bpftool PATHS /usr/sbin /sbin REQUIRED)

# The skeleton holds the compiled probes, so an installed rondoctl needs no compiler.
file(GLOB probe_headers CONFIGURE_DEPENDS ${RONDO_ROOT}/bpf/*.h ${RONDO_ROOT}/kernel/terms.h)
add_custom_command(
  OUTPUT watch.skel.h
  DEPENDS ${RONDO_ROOT}/bpf/watch.bpf.c ${probe_headers}
  COMMAND ${CLANG} -O2 -g -target bpf -mcpu=v3 -Wall -Werror -fdebug-prefix-map=${RONDO_ROOT}=.
          -idirafter /usr/include/${CMAKE_LIBRARY_ARCHITECTURE} -I${RONDO_ROOT}/kernel
          -c ${RONDO_ROOT}/bpf/watch.bpf.c -o watch.debug.o
  COMMAND ${BPFTOOL} gen object watch.o watch.debug.o
  COMMAND ${BPFTOOL} gen skeleton watch.o name watch_bpf > watch.skel.h
  VERBATIM)
add_custom_target(watch-skeleton DEPENDS watch.skel.h)

rondo_sources(sources)
add_library(rondo_watch STATIC ${sources})
add_dependencies(rondo_watch watch-skeleton)
target_include_directories(rondo_watch SYSTEM PUBLIC ${RONDO_ROOT} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(rondo_watch PUBLIC rondo_system nlohmann_json::nlohmann_json PRIVATE rondo_core bpf)
