troth_test(kit SOURCES kit_test.cpp LIBRARIES troth_kit LABELS threaded)

add_executable(theatre ${PROJECT_SOURCE_DIR}/kits/cpp/example.cpp)
target_link_libraries(theatre PRIVATE troth_kit)
