troth_library(fsa
  SOURCES
    compile.cpp diagnostic.cpp dot.cpp program.cpp
    lower/declarations.cpp lower/expressions.cpp lower/graph_builder.cpp lower/names.cpp lower/patterns.cpp
    lower/walks.cpp
    prelude/prelude.cpp
    syntax/declarations.cpp syntax/expressions.cpp syntax/lexer.cpp syntax/parse.cpp syntax/parser.cpp
    syntax/patterns.cpp syntax/tree.cpp
    warnings/late_choices.cpp warnings/unkept_calls.cpp warnings/warnings.cpp
  PUBLIC troth_base
  PRIVATE PkgConfig::utf8proc)

troth_embed(troth_fsa prelude_files
  FILES prelude/core.orc prelude/lists.orc prelude/state.orc prelude/text.orc prelude/threads.orc)
