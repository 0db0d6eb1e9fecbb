find_package(SQLite3 3.35 REQUIRED)

troth_library(storage
  SOURCES
    open.cpp
    sqlite/connection.cpp sqlite/file_guard.cpp sqlite/reads.cpp sqlite/schema.cpp sqlite/store.cpp
    sqlite/writes.cpp
  PUBLIC troth_runtime
  PRIVATE SQLite::SQLite3)
