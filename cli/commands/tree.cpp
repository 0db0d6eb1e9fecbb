// Denotation trees: one drawn, or two compared.

#include "explore/tree/tree.h"

#include <iostream>

#include "base/files.h"
#include "base/text.h"
#include "cli/explore/trial.h"
#include "cli/local/program_file.h"

namespace troth::cli {
namespace {

constexpr int64_t kUsualDepth = 8;

std::vector<Flag> tree_flags() {
  return std::vector<Flag>{{"--depth", "N", "How many calls deep recursion is unrolled (default: 8)"}} +
         config_flags();
}

// Prints the error if there is no tree.
std::optional<explore::Tree> tree_of(const Arguments& arguments, const std::string& flag) {
  const Limits limits = load_config(arguments).limits;
  const auto read = [&](const std::string& path) { return read_file(path, limits, &Limits::source_bytes); };
  const std::string path = *arguments.value(flag);
  const int64_t depth = arguments.integer("--depth", 1, 200).value_or(kUsualDepth);
  explore::Denotation denotation =
      explore::denote(path == "-" ? "stdin.orc" : path, read(path), depth, {limits, read});
  for (const fsa::Diagnostic& warning : denotation.warnings) std::cerr << warning.render();
  if (!denotation.tree) std::cerr << denotation.error.render();
  return std::move(denotation.tree);
}

int tree(const Arguments& arguments) {
  const bool as_dot =
      Entry::of_flag("--format", arguments.value("--format").value_or("text")).choice({"text", "dot"}) == 1;
  const auto drawn = tree_of(arguments, "FILE");
  if (!drawn) return kExitUsage;
  std::cout << (as_dot ? explore::to_dot(*drawn) : explore::to_text(*drawn));
  if (drawn->exact_to())
    std::cerr << "troth: note: … marks where a recursion was cut; --depth unrolls more\n";
  return kExitOk;
}

int equiv(const Arguments& arguments) {
  using enum explore::Comparison::Verdict;
  const auto first = tree_of(arguments, "A");
  const auto second = tree_of(arguments, "B");
  if (!first || !second) return kExitUsage;
  const auto [verdict, detail] = explore::compare(*first, *second);
  std::cout << (verdict == Equal       ? "Equal"
                : verdict == Different ? "Different: "
                                       : "Undecided: ")
            << printable(detail) << ".\n";
  return verdict == Equal ? kExitOk : verdict == Different ? kExitFailure : kExitUndecided;
}

const Registration tree_command([] {
  return Command{
      "tree",
      Command::Group::Checking,
      "Print a program's denotation tree",
      "An edge is a site call, [n] is how often a node publishes, and `x :∈` starts a variable's tree.\n\n"
      "  troth tree main.orc --format dot | dot -Tsvg > main.svg\n\n"
      "Exit status: 0; 2 if the program does not compile, or uses what the tree semantics leaves out.",
      std::vector<Flag>{program_flag(), {"--format", "FORMAT", "text (default) or dot"}} + tree_flags(),
      tree};
});

const Registration equiv_command([] {
  return Command{
      "equiv",
      Command::Group::Checking,
      "Tell whether two programs have the same denotation tree",
      "Exit status: 0 equal, up to order and the names of variables; 1 different; 2 a program does not\n"
      "compile, or uses what the tree semantics leaves out; 3 equal only as far as --depth.",
      std::vector<Flag>{{"A", "", "An Orc program", Flag::Kind::Required},
                        {"B", "", "Another", Flag::Kind::Required}} +
          tree_flags(),
      equiv};
});

}  // namespace
}  // namespace troth::cli
