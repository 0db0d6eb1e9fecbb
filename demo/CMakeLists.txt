troth_library(demo
  SOURCES businesses.cpp examples.cpp sites.cpp stock.cpp
  PUBLIC troth_kit)

troth_embed(troth_demo example_files
  FILES ../examples/trip.orc ../examples/airline.orc ../examples/vacation.orc ../examples/visit.orc)
