troth_script_test(console_routes test_routes.py)
set_property(TEST console_routes APPEND PROPERTY
             ENVIRONMENT_MODIFICATION PYTHONPATH=path_list_append:${PROJECT_SOURCE_DIR}/tests/api)

add_test(NAME console_browser COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run_in_browser)
set_tests_properties(console_browser PROPERTIES LABELS browser TIMEOUT 600 SKIP_RETURN_CODE 77
                     ENVIRONMENT TROTH=$<TARGET_FILE:troth> DEPENDS node_modules)
