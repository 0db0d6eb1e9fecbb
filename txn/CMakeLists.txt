troth_library(txn
  SOURCES book.cpp checkpoint.cpp cleanup.cpp coordinator.cpp participant.cpp plan.cpp pledge.cpp
  PUBLIC troth_base)
