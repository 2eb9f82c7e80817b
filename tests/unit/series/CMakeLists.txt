rondo_unit_test(series rondo_series)
