troth_test(kit SOURCES kit_test.cpp LIBRARIES troth_kit LABELS threaded)

add_executable(theatre ${PROJECT_SOURCE_DIR}/kits/cpp/example.cpp)
target_link_libraries(theatre PRIVATE troth_kit)

function(troth_kit_script name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS e2e TIMEOUT 600
                       ENVIRONMENT "TROTH=$<TARGET_FILE:troth>;THEATRE=$<TARGET_FILE:theatre>")
endfunction()

troth_kit_script(site_check test_site_check)
troth_kit_script(cpp_kit_server test_kits.CppKit)

# Debian 12 has only Node 18, so these three show as disabled unless Node 20 was installed by hand.
add_test(NAME node_modules COMMAND sh -c "test -d node_modules/troth-site-kit || npm ci --ignore-scripts"
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME node_kit COMMAND node --test ${CMAKE_CURRENT_SOURCE_DIR}/kit.test.js)
troth_kit_script(node_kit_server test_kits.NodeKit)
set_tests_properties(node_modules PROPERTIES FIXTURES_SETUP node_modules)
set_tests_properties(node_kit node_kit_server PROPERTIES FIXTURES_REQUIRED node_modules LABELS node TIMEOUT 600)

execute_process(COMMAND node -p "parseInt(process.versions.node)" OUTPUT_VARIABLE node_version
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT node_version GREATER_EQUAL 20)
  set_tests_properties(node_modules node_kit node_kit_server PROPERTIES DISABLED ON)
endif()
