pkg_check_modules(gmpxx REQUIRED IMPORTED_TARGET GLOBAL gmpxx)
pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET GLOBAL libpcre2-8)

troth_library(engine
  SOURCES
    checkpoint.cpp executable.cpp machine.cpp objections.cpp remote_calls.cpp rounds.cpp searching.cpp
    world.cpp
    heap/heap.cpp heap/keep.cpp
    sites/builtin.cpp sites/channels.cpp sites/core.cpp sites/lists.cpp sites/numbers.cpp sites/objects.cpp
    sites/outside.cpp sites/records.cpp sites/regex.cpp sites/text.cpp
    tokens/agenda.cpp tokens/calls.cpp tokens/tests.cpp tokens/token.cpp tokens/tokens.cpp tokens/walker.cpp
    values/arithmetic.cpp values/compare.cpp values/data.cpp values/number.cpp values/print.cpp values/read.cpp
  PUBLIC troth_fsa troth_txn
  PRIVATE PkgConfig::gmpxx PkgConfig::pcre2 PkgConfig::utf8proc)
