#include "cli/demo/show.h"

#include <algorithm>
#include <iomanip>

namespace troth::cli {

void show_inventory(std::ostream& out, const demo::Sites& sites, const demo::Example& example) {
  const auto row = [&](const std::string& site, const std::string& unit, auto free, auto held, auto sold) {
    out << "  " << std::left << std::setw(10) << site << std::setw(8) << unit << std::right << std::setw(8)
        << free << std::setw(8) << held << std::setw(8) << sold << '\n';
  };
  row("site", "sells", "free", "held", "sold");
  for (const demo::Inventory& one : sites.inventory()) {
    if (std::ranges::count(example.sites, one.site) > 0)
      row(one.site, one.unit, one.free, one.held, one.sold);
  }
}

void show_example_commands(std::ostream& out, const demo::Sites& sites, const std::string& program) {
  const auto urls = sites.urls();
  for (const demo::Example& example : demo::examples()) {
    std::string command = program + " run examples/" + example.name + ".orc";
    for (const std::string& site : example.sites) {
      const std::string& url = urls.at(site);
      const bool declared = example.source.find('"' + url + '"') != std::string_view::npos;
      if (!declared) command += " --site " + site + "=" + url;
    }
    for (const demo::Scenario& scenario : example.scenarios) {
      const std::string input = scenario.input == "{}" ? "" : " --input '" + scenario.input + "'";
      out << "  " << std::left << std::setw(static_cast<int>(program.size()) + 56) << command + input
          << "  # " << scenario.shows << '\n';
    }
    out << '\n';
  }
}

}  // namespace troth::cli
