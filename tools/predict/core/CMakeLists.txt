# The kernel's scheduling core, unchanged, for the simulator and the tests: #include "core/rondo.h".
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${RONDO_ROOT}/kernel/core/*.c)
add_library(rondo_core STATIC ${sources})
set_target_properties(rondo_core PROPERTIES UNITY_BUILD OFF C_STANDARD 11)
target_compile_options(rondo_core PRIVATE -ffreestanding -Wno-unused-parameter -Wno-missing-field-initializers)
target_include_directories(rondo_core SYSTEM INTERFACE ${RONDO_ROOT}/kernel)
