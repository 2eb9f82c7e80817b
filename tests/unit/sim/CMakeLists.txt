rondo_unit_test(sim rondo_models rondo_sim)
