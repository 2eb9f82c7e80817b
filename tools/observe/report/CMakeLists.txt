rondo_sources(sources)
add_library(rondo_report STATIC ${sources})
target_compile_options(rondo_report PRIVATE -O1)
target_link_libraries(rondo_report PRIVATE rondo_chart rondo_results rondo_watch)
