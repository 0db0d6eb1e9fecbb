troth_test(sites
  SOURCES adapters_test.cpp config_test.cpp native_test.cpp client_test.cpp rig.cpp
  LIBRARIES troth_cli Threads::Threads)
