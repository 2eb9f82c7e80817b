rondo_unit_test(disk rondo_disk)
