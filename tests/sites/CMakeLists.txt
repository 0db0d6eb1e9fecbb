troth_test(sites
  SOURCES adapters_test.cpp config_test.cpp native_test.cpp client_test.cpp rig.cpp
  LIBRARIES troth_cli Threads::Threads)

foreach(script adapters_end_to_end https order_example starter)
  add_test(NAME ${script} COMMAND Python3::Interpreter -B -m unittest test_${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${script} PROPERTIES LABELS e2e TIMEOUT 600 ENVIRONMENT "TROTH=$<TARGET_FILE:troth>")
endforeach()
