troth_library(explore
  SOURCES
    outcome.cpp same_json.cpp scenario.cpp simulation.cpp
    tree/denote.cpp tree/drawing.cpp tree/equality.cpp tree/shapes.cpp
    verify/cycles.cpp verify/situation.cpp verify/trace.cpp verify/verify.cpp verify/zone.cpp
  PUBLIC troth_engine)
