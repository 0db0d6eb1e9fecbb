find_package(SQLite3 REQUIRED)

# The fixture database's test shares these.
troth_library(simulated
  SOURCES checks/journals.cpp programs.cpp world/scheduler.cpp
  PUBLIC troth_storage)

add_executable(simulate
  clients.cpp host.cpp main.cpp network.cpp operator.cpp simulation.cpp sites.cpp
  checks/healthiness.cpp checks/rare_entries.cpp checks/reckoning.cpp
  world/disk.cpp world/vfs.cpp world/world.cpp)
target_link_libraries(simulate PRIVATE troth_simulated SQLite::SQLite3)

# TROTH_SEEDS in the environment overrides the count.
if(TROTH_SANITIZE)
  set(seeds 1000)
else()
  set(seeds 3000)
endif()
add_test(NAME simulation COMMAND simulate --count ${seeds})
set_tests_properties(simulation PROPERTIES LABELS simulation TIMEOUT 1200)

troth_script_test(full_disk test_full_disk.py)
set_tests_properties(full_disk PROPERTIES SKIP_RETURN_CODE 77
  ENVIRONMENT_MODIFICATION "PYTHONPATH=path_list_append:${PROJECT_SOURCE_DIR}/tests/api")
