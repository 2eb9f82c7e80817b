find_package(Eigen3 REQUIRED NO_MODULE)

rondo_sources(sources)
add_library(rondo_calibrate STATIC ${sources})
target_link_libraries(rondo_calibrate PUBLIC rondo_disk rondo_sim rondo_system PRIVATE Eigen3::Eigen)
# It waits for the disk, and Eigen takes long to optimise.
target_compile_options(rondo_calibrate PRIVATE -O1)
