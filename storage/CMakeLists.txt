find_package(SQLite3 3.35 REQUIRED)
find_package(PostgreSQL 14 REQUIRED)

troth_library(storage
  SOURCES
    open.cpp
    postgres/address.cpp postgres/connection.cpp postgres/hub.cpp postgres/move.cpp postgres/reads.cpp
    postgres/schema.cpp postgres/statement.cpp postgres/store.cpp postgres/writes.cpp
    sqlite/connection.cpp sqlite/file_guard.cpp sqlite/reads.cpp sqlite/schema.cpp sqlite/store.cpp
    sqlite/writes.cpp
  PUBLIC troth_runtime
  PRIVATE SQLite::SQLite3 PostgreSQL::PostgreSQL Threads::Threads)
