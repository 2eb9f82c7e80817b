rondo_unit_test(score rondo_score)
