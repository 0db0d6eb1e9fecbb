troth_test(base SOURCES base_test.cpp brief_poll_test.cpp LIBRARIES troth_base)
