troth_library(txn SOURCES pledge.cpp PUBLIC troth_base)
