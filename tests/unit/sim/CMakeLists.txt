rondo_unit_test(sim rondo_sim)
