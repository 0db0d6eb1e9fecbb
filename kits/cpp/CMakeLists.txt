find_package(SQLite3 REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)

troth_library(kit
  SOURCES handlers.cpp protocol.cpp record.cpp server.cpp signature.cpp site.cpp sqlite_store.cpp
  PUBLIC troth_base
  PRIVATE PkgConfig::httplib SQLite::SQLite3 Threads::Threads)
