cmake_minimum_required(VERSION 3.25)
project(Troth VERSION 0.1.0 LANGUAGES CXX)

option(TROTH_TESTS "Build the tests" ON)
option(TROTH_UNITY "Compile each folder as one unit: far faster from cold, slower after an edit" ON)
set(TROTH_SANITIZE "" CACHE STRING "Sanitizers for -fsanitize=, such as address,undefined or thread")

include(cmake/Toolchain.cmake)
include(cmake/Targets.cmake)

# One library a folder, in order of dependency.
foreach(folder base fsa txn engine runtime storage http explore kits/cpp embed demo cli bench)
  add_subdirectory(${folder})
endforeach()

include(cmake/Install.cmake)

if(TROTH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(TROTH_UNITY)
  troth_unify_folders(${PROJECT_SOURCE_DIR})
endif()
