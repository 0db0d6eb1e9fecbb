#pragma once

#include "fsa/compile.h"
#include "fsa/syntax/tree.h"

namespace troth::fsa {

// The files of one program, as the parser comes to them.
class Sources {
 public:
  explicit Sources(const CompileOptions& options) : options_(options) {}

  // Each of these throws SourceError, whose position is in files().
  Expression parse_program(const std::string& name, std::string_view bytes);
  std::vector<Declaration> parse_include(const std::string& path, const Position& from, uint64_t depth);

  const Limits& limits() const { return options_.limits; }
  std::vector<SourceFile>& files() { return files_; }

  bool has_types = false;

 private:
  uint32_t add_file(const std::string& name, std::string_view bytes);

  const CompileOptions& options_;
  std::vector<SourceFile> files_;
  std::vector<uint32_t> open_files_;
  uint64_t bytes_read_ = 0;
};

// The prelude may declare primitives, and use names that start with `_`.
std::vector<Declaration> parse_prelude(std::string_view text);

}  // namespace troth::fsa
