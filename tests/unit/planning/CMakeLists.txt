rondo_unit_test(planning rondo_verbs)
target_compile_options(planning-test PRIVATE -O0)
