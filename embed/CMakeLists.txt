troth_library(embed
  SOURCES engine.cpp own_sites.cpp
  PUBLIC troth_kit troth_runtime
  PRIVATE troth_http troth_storage Threads::Threads)
