troth_test(sites
  SOURCES adapters_test.cpp config_test.cpp native_test.cpp client_test.cpp rig.cpp
  LIBRARIES troth_cli Threads::Threads)

foreach(script adapters_end_to_end https order_example starter)
  troth_script_test(${script} test_${script}.py)
endforeach()
