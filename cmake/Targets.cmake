# troth_library(NAME SOURCES ... [PUBLIC ...] [PRIVATE ...]) makes the static library troth_NAME.
function(troth_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(troth_${name} STATIC ${ARG_SOURCES})
  target_include_directories(troth_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(troth_${name} PUBLIC cxx_std_20)
  set_target_properties(troth_${name} PROPERTIES EXPORT_NAME ${name})
  target_link_libraries(troth_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# troth_test(NAME SOURCES ... LIBRARIES ... [LABELS ...]) makes the GoogleTest program NAME_test.
# The label `threaded` also runs it under TSan.
function(troth_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES;LABELS" ${ARGN})
  add_executable(${name}_test ${ARG_SOURCES})
  target_link_libraries(${name}_test PRIVATE ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  # Optimising test bodies triples their build time and buys nothing.
  target_compile_options(${name}_test PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name}_test --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS "unit;${ARG_LABELS}" TIMEOUT 600)
  if("threaded" IN_LIST ARG_LABELS)
    add_dependencies(threaded_tests ${name}_test)
  endif()
endfunction()

# troth_embed(TARGET FUNCTION FILES ...) compiles files of the current folder into TARGET, as
# `std::span<const troth::EmbeddedFile> troth::FUNCTION()` (see base/embedded.h).
function(troth_embed target function)
  cmake_parse_arguments(ARG "" "" "FILES" ${ARGN})
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DOUTPUT=${output} "-DFILES=${ARG_FILES}"
            -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${ARG_FILES} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()

# troth_script_test(NAME FILE) runs a Python unittest file of the current folder against the binary.
function(troth_script_test name file)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set_tests_properties(${name} PROPERTIES LABELS e2e TIMEOUT 600
    ENVIRONMENT "TROTH=$<TARGET_FILE:troth>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
endfunction()

# Tokens, requests and rows are all small and short-lived, which suits mimalloc. Sanitizers bring their own.
function(troth_use_mimalloc program)
  if(NOT TROTH_SANITIZE)
    find_library(MIMALLOC mimalloc REQUIRED)
    target_link_libraries(${program} PRIVATE -Wl,--push-state,--no-as-needed ${MIMALLOC} -Wl,--pop-state)
  endif()
endfunction()

# Most of a small file's build time goes on the standard headers, so the files of one folder share a
# translation unit. Their private names must therefore differ.
function(troth_unify_folders directory)
  get_property(targets DIRECTORY ${directory} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${directory})
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(IS_PREFIX PROJECT_BINARY_DIR ${source} is_generated)
      if(NOT is_generated)
        cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
        string(MAKE_C_IDENTIFIER ${folder} group)
        set_property(SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${group})
      endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  endforeach()
  get_property(inner DIRECTORY ${directory} PROPERTY SUBDIRECTORIES)
  foreach(one IN LISTS inner)
    troth_unify_folders(${one})
  endforeach()
endfunction()
