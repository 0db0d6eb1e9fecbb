#pragma once

// Denotation trees, from "A Tree Semantics of an Orchestration Language" by Hoare, Menzel and Misra.

#include "fsa/compile.h"

namespace troth::explore {

// The goal's tree and all its subordinates. Node 0 is the root, and a node comes after its parent.
struct Tree {
  struct Argument {
    std::string text;       // a constant or θ; for a variable, its name
    uint32_t variable = 0;  // the root of the variable's tree; 0 if it is no variable
  };

  struct Node {
    uint32_t parent = 0;
    uint32_t depth = 0;
    // It hangs from its parent by a site call, or else is the root of a variable that the parent declares.
    bool is_declared = false;
    std::string name;  // of that site or variable
    std::vector<Argument> arguments;
    uint64_t size = 0;
    bool is_cut = false;  // a recursive call here was not unrolled, and may add to it
    std::vector<uint32_t> children;
  };

  std::vector<Node> nodes;

  // The depth above which the tree is exact; absent if all of it is.
  std::optional<uint32_t> exact_to() const;
  // "M(x, 1)", or "x :∈". Names can be left out, since equality ignores them.
  std::string label(uint32_t node, bool with_names = true) const;
};

struct Denotation {
  std::optional<Tree> tree;
  fsa::Diagnostic error;  // if there is none
  std::vector<fsa::Diagnostic> warnings;
};

// A recursive call is unrolled while it is less than `depth` below the root, and at most that many times
// at one node. It is an error if the program does not compile, or uses what the paper does not cover.
Denotation denote(const std::string& file_name, std::string_view bytes, uint32_t depth,
                  const fsa::CompileOptions& options = {});

std::string to_text(const Tree& tree);
std::string to_dot(const Tree& tree);

struct Comparison {
  enum class Verdict : uint8_t { Equal, Different, Undecided };

  Verdict verdict = Verdict::Equal;
  std::string detail;  // the first difference, or how far they are known to be equal
};

// Up to the order of edges and the names of variables.
Comparison compare(const Tree& first, const Tree& second);

}  // namespace troth::explore
