find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(tomlplusplus REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB commands CONFIGURE_DEPENDS main.cpp commands/*.cpp)
list(REMOVE_ITEM sources ${commands})

troth_library(cli
  SOURCES ${sources}
  PUBLIC troth_http troth_storage
  PRIVATE spdlog::spdlog tomlplusplus::tomlplusplus)

# The commands register themselves, so they belong to the program: a library would drop them.
add_executable(troth ${commands})
target_link_libraries(troth PRIVATE troth_cli CLI11::CLI11)
target_compile_definitions(troth PRIVATE TROTH_VERSION="${PROJECT_VERSION}")
set_target_properties(troth PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
troth_use_mimalloc(troth)
# CLI11 runs once, and takes three times as long to compile when optimised.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

# Each part may add files to embed and libraries of its own.
file(GLOB parts CONFIGURE_DEPENDS */part.cmake)
foreach(part IN LISTS parts)
  include(${part})
endforeach()
