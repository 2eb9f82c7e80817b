rondo_unit_test(watch rondo_verbs)
