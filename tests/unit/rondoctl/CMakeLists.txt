rondo_unit_test(rondoctl rondo_verbs)
