troth_test(server SOURCES server_test.cpp LIBRARIES troth_http LABELS threaded)
troth_test(api_parts SOURCES routes_test.cpp schedules_test.cpp LIBRARIES troth_http troth_storage)

foreach(name runs faults audit access operations client)
  troth_script_test(api_${name} test_${name}.py)
endforeach()
set_property(TEST api_runs api_faults api_operations APPEND PROPERTY LABELS threaded)
add_dependencies(threaded_tests troth)
