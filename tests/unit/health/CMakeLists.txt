rondo_unit_test(health rondo_verbs)
