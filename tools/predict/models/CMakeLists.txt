find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

rondo_sources(sources)
add_library(rondo_models STATIC ${sources})
target_link_libraries(rondo_models PUBLIC rondo_common rondo_disk PRIVATE Boost::headers Eigen3::Eigen)
# One batch, so that Eigen and Boost are parsed once.
set_target_properties(rondo_models PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
# At -O2 alone, GCC leaves the chains' inner loops scalar.
target_compile_options(rondo_models PRIVATE -ftree-vectorize)
