troth_test(storage
  SOURCES contract_test.cpp postgres_test.cpp rig.cpp sqlite_test.cpp
  LIBRARIES troth_storage
  LABELS threaded)
target_compile_definitions(storage_test PRIVATE PYTHON="${Python3_EXECUTABLE}")
