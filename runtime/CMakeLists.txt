troth_library(runtime SOURCES ids.cpp journal.cpp PUBLIC troth_txn)
