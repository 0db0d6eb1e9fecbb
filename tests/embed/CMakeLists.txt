troth_test(embed SOURCES embed_test.cpp LIBRARIES troth_embed LABELS threaded)

# A sanitized library cannot be linked into a program that is built without.
if(NOT TROTH_SANITIZE)
  troth_script_test(install test_install.py)
  set_property(TEST install APPEND PROPERTY ENVIRONMENT "TROTH_BUILD=${PROJECT_BINARY_DIR}")
endif()
