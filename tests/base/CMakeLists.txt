troth_test(base SOURCES base_test.cpp LIBRARIES troth_base)
