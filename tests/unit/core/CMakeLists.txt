find_library(RAPIDCHECK rapidcheck REQUIRED)
rondo_unit_test(core rondo_core ${RAPIDCHECK})
