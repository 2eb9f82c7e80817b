find_package(nlohmann_json REQUIRED)

rondo_unit_test(models rondo_models nlohmann_json::nlohmann_json)
