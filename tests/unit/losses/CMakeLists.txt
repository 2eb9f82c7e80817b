rondo_unit_test(losses rondo_losses)
