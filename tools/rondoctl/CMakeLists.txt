find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

rondo_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(rondo_verbs STATIC ${sources})
target_compile_definitions(rondo_verbs PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
# The verbs only parse and print, and CLI11 takes long to optimise.
target_compile_options(rondo_verbs PRIVATE -O0)
set_source_files_properties(command.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(rondo_verbs PRIVATE CLI11::CLI11 PUBLIC nlohmann_json::nlohmann_json)
target_link_libraries(rondo_verbs PUBLIC
  rondo_calibrate
  rondo_common
  rondo_daemon
  rondo_disk
  rondo_health
  rondo_models
  rondo_plan
  rondo_report
  rondo_reserve
  rondo_sim
  rondo_system
  rondo_trial
  rondo_watch
)

add_executable(rondoctl main.cpp)
# The linker keeps the first copy of a template, and the verbs' are not optimised.
target_link_libraries(rondoctl PRIVATE $<TARGET_OBJECTS:rondo_watch> rondo_verbs)
