rondo_unit_test(common rondo_common)
