#pragma once

#include <ostream>

#include "demo/examples.h"
#include "demo/sites.h"

namespace troth::cli {

// A table of what the example's sites have free, held and sold.
void show_inventory(std::ostream& out, const demo::Sites& sites, const demo::Example& example);

// The commands that run each example against the sites. `program` is how the user calls troth.
void show_example_commands(std::ostream& out, const demo::Sites& sites, const std::string& program);

}  // namespace troth::cli
