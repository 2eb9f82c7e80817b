rondo_unit_test(chart rondo_chart)
