troth_test(explore SOURCES tree_test.cpp verify_test.cpp LIBRARIES troth_explore)
troth_script_test(explore_commands test_commands.py)
