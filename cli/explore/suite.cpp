#include "cli/explore/suite.h"

#include <algorithm>
#include <filesystem>

#include "base/files.h"
#include "base/text.h"
#include "cli/explore/trial.h"
#include "cli/local/program_file.h"

namespace troth::cli {
namespace {

namespace fs = std::filesystem;
using enum TestResult::Verdict;

std::vector<std::string> toml_files_below(const std::string& folder) {
  std::vector<std::string> files;
  for (auto entry = fs::recursive_directory_iterator(folder); entry != fs::end(entry); ++entry) {
    const std::string name = entry->path().filename();
    if (name.starts_with('.') || name == "node_modules") {
      entry.disable_recursion_pending();
    } else if (name.ends_with(".toml") && name != "troth.toml" && !entry->is_directory()) {
      files.push_back(entry->path().lexically_normal());
    }
  }
  std::ranges::sort(files);
  return files;
}

void run_scenario(ScenarioFile file, const Limits& limits, TestResult& result) {
  if (file.program.empty()) throw UsageError(R"(it needs to name its program, as in program = "main.orc")");
  result.program = fs::path(file.program).lexically_normal();
  fsa::Compilation compilation =
      compile_quietly(result.program, read_file(result.program, limits, &Limits::source_bytes), limits);
  if (!compilation.program) {
    result.verdict = Broken;
    result.details = compilation.diagnostics.back().render();
    return;
  }
  const Trial trial = make_trial(std::move(*compilation.program), std::move(file), limits);
  const explore::Ending ending = explore::simulate(trial.subject, trial.file.scenario);
  result.verdict = Skipped;
  if (!trial.file.expected) return;
  for (const std::string& miss : trial.file.expected->misses(ending))
    result.details += printable(miss) + "\n";
  result.verdict = result.details.empty() ? Passed : Failed;
}

// What XML cannot hold at all becomes U+FFFD.
std::string xml_text(std::string_view text) {
  std::string xml;
  while (!text.empty()) {
    const auto [value, bytes] = first_code_point(text);
    text.remove_prefix(bytes);
    if (value == '<' || value == '>' || value == '&' || value == '"' || value == '\n' || value == '\t') {
      xml += "&#" + std::to_string(static_cast<uint32_t>(value)) + ";";
    } else {
      append_utf8(xml, value < ' ' || value == 0xfffe || value == 0xffff ? U'\ufffd' : value);
    }
  }
  return xml;
}

}  // namespace

std::vector<TestResult> run_suite(const std::string& path, const Limits& limits) {
  if (!fs::exists(path)) throw UsageError("there is no folder or file " + printable(path));
  const bool is_folder = fs::is_directory(path);
  std::vector<TestResult> results;
  for (const std::string& file : is_folder ? toml_files_below(path) : std::vector{path}) {
    TestResult result{file};
    try {
      const Entry root = read_toml(file);
      if (is_folder && !is_scenario(root)) continue;
      run_scenario(read_scenario(root, limits), limits, result);
    } catch (const std::runtime_error& error) {
      result.verdict = Broken;
      result.details = printable(error.what()) + "\n";
    }
    results.push_back(std::move(result));
  }
  if (results.empty()) throw UsageError("there are no scenarios (*.toml) in " + printable(path));
  return results;
}

size_t count_that_are(const std::vector<TestResult>& results, TestResult::Verdict verdict) {
  return std::ranges::count(results, verdict, &TestResult::verdict);
}

std::string to_junit(const std::vector<TestResult>& results) {
  const auto attribute = [](const std::string& name, std::string_view value) {
    return " " + name + "=\"" + xml_text(value) + "\"";
  };
  const auto total = [&](const char* name, TestResult::Verdict verdict) {
    return attribute(name, std::to_string(count_that_are(results, verdict)));
  };
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"troth\"" +
                    attribute("tests", std::to_string(results.size())) + total("failures", Failed) +
                    total("errors", Broken) + total("skipped", Skipped) + ">\n";
  for (const auto& [file, program, verdict, details] : results) {
    xml += "    <testcase" + attribute("classname", program.empty() ? file : program) +
           attribute("name", file) + ">";
    if (verdict == Skipped) xml += "<skipped message=\"it expects nothing\"/>";
    if (verdict == Failed || verdict == Broken) {
      const char* element = verdict == Failed ? "failure" : "error";
      xml.append("<").append(element).append(attribute("message", details.substr(0, details.find('\n'))));
      xml.append(">").append(xml_text(details)).append("</").append(element).append(">");
    }
    xml += "</testcase>\n";
  }
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace troth::cli
