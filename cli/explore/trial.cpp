#include "cli/explore/trial.h"

#include <algorithm>
#include <fstream>

#include "base/files.h"
#include "base/text.h"
#include "cli/local/program_file.h"

namespace troth::cli {

void Trial::check_site(const Entry& name) const {
  std::vector<std::string> declared;
  for (const fsa::SiteDeclaration& site : program().sites) declared.push_back(site.name);
  // A site that is found at run time goes by its host, which may be anything.
  const bool finds_sites = std::ranges::any_of(program().constants, [](const fsa::Constant& constant) {
    return constant.kind == fsa::Constant::Kind::Primitive && constant.text == "Site";
  });
  if (finds_sites && !closest_name(name.content, declared)) return;
  if (declared.empty()) name.fail("cannot be '" + name.content + "': the program declares no sites");
  name.choice(declared);
}

Trial make_trial(fsa::Program program, ScenarioFile file, const Limits& limits) {
  Trial trial{{engine::load_executable(std::move(program)), limits}, std::move(file)};
  for (const Entry& name : trial.file.site_names) trial.check_site(name);
  return trial;
}

std::vector<Flag> trial_flags() {
  return std::vector<Flag>{
             program_flag(),
             {"--scenario", "FILE", "What the sites do (default: answer 1, with a deferred pledge)"},
             {"--input", "JSON|@FILE", "The program's `input`, in place of the scenario's"}} +
         config_flags();
}

std::optional<Trial> load_trial(const Arguments& arguments) {
  const Limits limits = load_config(arguments).limits;
  auto program = compile_file(*arguments.value("FILE"), limits);
  if (!program) return std::nullopt;
  const auto path = arguments.value("--scenario");
  ScenarioFile file = path ? read_scenario(read_toml(*path), limits) : ScenarioFile{};
  if (arguments.has("--input")) file.scenario.input = read_input(arguments, limits);
  return make_trial(std::move(*program), std::move(file), limits);
}

void write_report(const std::string& path, const std::string& text) {
  std::ofstream out(path, std::ios::binary);
  out << text;
  out.close();
  if (!out)
    throw FileError("cannot write " + printable(path) + ": " + std::generic_category().message(errno));
}

std::string count_of(uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace troth::cli
