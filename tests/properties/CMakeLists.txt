troth_library(test_generators
  SOURCES generators/expression.cpp generators/programs.cpp generators/random.cpp generators/sites.cpp
  PUBLIC troth_txn)
troth_library(test_oracles
  SOURCES oracles/critical_path.cpp oracles/small_step.cpp
  PUBLIC troth_test_generators)
target_compile_options(troth_test_generators PRIVATE -O1)
target_compile_options(troth_test_oracles PRIVATE -O1)

troth_test(properties
  SOURCES determinism_test.cpp laws_test.cpp oracles_test.cpp play.cpp
  LIBRARIES troth_engine troth_test_oracles)
