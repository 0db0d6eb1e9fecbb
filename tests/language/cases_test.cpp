// Runs the tiny programs in cases/. A blank line separates two. Each says what it expects:
//   --> text        the next line of output
//   --! text        the start of the next error or warning, as "line:column: message"
//   --keeps A Q(1)  exactly the pledges that stand; the first value is then the result, as JSON
//   --warns text    the start of a warning, as "line:column: message"; `--warns` alone for none
// The last two declare the driver's sites, on a line 1 of their own.

#include <gmock/gmock.h>

#include <sstream>

#include "engine/sites/builtin.h"
#include "fsa/prelude/prelude.h"
#include "tests/language/driver.h"

namespace troth::test {
namespace {

struct Case {
  std::string source;
  std::vector<std::string> output;
  std::vector<std::string> errors;
  std::optional<std::vector<std::string>> keeps;
  std::optional<std::vector<std::string>> warnings;
};

void read_line(Case& into, const std::string& line) {
  if (line.starts_with("-->")) {
    into.output.push_back(line.substr(std::min<size_t>(4, line.size())));
  } else if (line.starts_with("--! ")) {
    into.errors.push_back(line.substr(4));
  } else if (line.starts_with("--keeps")) {
    std::istringstream words(line.substr(7));
    into.keeps.emplace(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
  } else if (line.starts_with("--warns")) {
    if (!into.warnings) into.warnings.emplace();
    if (line.size() > 8) into.warnings->push_back(line.substr(8));
  } else if (!line.starts_with("-- ")) {
    into.source += line + "\n";
  }
}

void expect_starts(const std::vector<std::string>& found, const std::vector<std::string>& wanted) {
  ASSERT_EQ(found.size(), wanted.size()) << testing::PrintToString(found);
  for (size_t i = 0; i < found.size(); ++i) EXPECT_THAT(found[i], testing::StartsWith(wanted[i]));
}

void check(const Case& expected, bool restores) {
  const bool has_sites = expected.keeps || expected.warnings;
  const std::string sites = has_sites ? "site A site B site C site D site Q site Look\n" : "";
  const Observed seen =
      drive(sites + expected.source, {has_sites ? engine::Mode::Goal : engine::Mode::Stream, restores});
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
  for (std::string error : seen.errors) {
    const size_t mark = error.find(" warning:");
    if (mark == std::string::npos) errors.push_back(error);
    if (mark != std::string::npos) warnings.push_back(error.erase(mark, 9));
  }
  expect_starts(errors, expected.errors);
  if (expected.warnings || !has_sites)
    expect_starts(warnings, expected.warnings.value_or(std::vector<std::string>()));
  if (!has_sites || !expected.output.empty()) {
    EXPECT_EQ(seen.output, expected.output);
  }
  if (expected.keeps) {
    EXPECT_EQ(seen.status, txn::Status::Committed);
    EXPECT_THAT(seen.standing, testing::UnorderedElementsAreArray(*expected.keeps));
  }
}

class Cases : public testing::TestWithParam<const char*> {};

TEST_P(Cases, DoAsTheySayWithAndWithoutCheckpoints) {
  const std::string path = std::string("tests/language/cases/") + GetParam() + ".orc";
  Case next;
  int number = 0;
  int checked = 0;
  for (const std::string& line : lines_of(read_whole(path) + "\n\n")) {
    ++number;
    if (!line.empty()) {
      read_line(next, line);
    } else if (!next.source.empty()) {
      SCOPED_TRACE(path + ":" + std::to_string(number - 1) + "\n" + next.source);
      check(next, false);
      if (!HasFailure()) check(next, true);
      next = {};
      ++checked;
    }
  }
  EXPECT_GT(checked, 5);
}

INSTANTIATE_TEST_SUITE_P(Language, Cases,
                         testing::Values("combinators", "functions", "patterns", "regex", "numbers", "lists",
                                         "text", "objects", "threads", "errors", "keeping", "warnings"),
                         [](const auto& file) { return std::string(file.param); });

TEST(Prelude, EveryNameCompilesAndLoads) {
  for (const auto& [name, constant] : fsa::prelude().constants) {
    if (constant.kind != fsa::Constant::Kind::Primitive || name == "Infinity") continue;
    EXPECT_NE(engine::find_builtin(name), nullptr) << name;
  }
  for (const std::string& name : fsa::prelude().public_names) {
    EXPECT_NO_THROW(executable_of(std::isalpha(name[0]) != 0 ? name : "(" + name + ")")) << name;
  }
}

TEST(Prelude, TheReferenceNamesEveryName) {
  const std::string reference = read_whole("docs/library.md");
  for (const std::string& name : fsa::prelude().public_names) {
    if (std::isalpha(name[0]) == 0) continue;
    EXPECT_THAT(reference, testing::ContainsRegex("`" + name + "[`(.]")) << name;
  }
}

}  // namespace
}  // namespace troth::test
