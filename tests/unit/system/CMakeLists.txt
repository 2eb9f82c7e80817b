rondo_unit_test(system rondo_system)
