#include "fsa/syntax/parse.h"

#include <filesystem>

#include "base/text.h"
#include "fsa/syntax/parser.h"

namespace troth::fsa {

uint32_t Sources::add_file(const std::string& name, std::string_view bytes) {
  const auto file = static_cast<uint32_t>(files_.size());
  files_.push_back({name, ""});
  bytes_read_ += bytes.size();
  if (bytes_read_ > limits().source_bytes) {
    throw SourceError({file, 1, 1}, LimitExceeded(limits(), &Limits::source_bytes).what());
  }
  try {
    files_.back().text = decode_text(bytes);
  } catch (const EncodingError& error) {
    // Shown as it is, unless it is in a wide encoding.
    if (bytes.find('\0') == std::string_view::npos) files_.back().text = bytes;
    throw SourceError({file, error.line, error.column}, error.what());
  }
  open_files_.push_back(file);
  return file;
}

Expression Sources::parse_program(const std::string& name, std::string_view bytes) {
  const uint32_t file = add_file(name, bytes);
  return Parser(lex(files_[file].text, file), *this, 0).program();
}

std::vector<Declaration> Sources::parse_include(const std::string& path, const Position& from,
                                                uint64_t depth) {
  namespace fs = std::filesystem;
  if (!options_.read_include) {
    throw SourceError(from, "`include` is refused here: an uploaded program reads no files");
  }
  const fs::path wanted = (fs::path(files_[from.file].name).parent_path() / path).lexically_normal();
  std::string cycle;
  for (const uint32_t open : open_files_) {
    if (!cycle.empty() || fs::path(files_[open].name).lexically_normal() == wanted) {
      cycle += files_[open].name + " includes ";
    }
  }
  if (!cycle.empty()) {
    throw SourceError(from, "an include cycle would pass the limit on nesting: " + cycle + wanted.string());
  }
  std::string bytes;
  try {
    bytes = options_.read_include(wanted.string());
  } catch (const std::runtime_error& error) {
    throw SourceError(
        from, error.what() + std::string(path.starts_with("prelude") ? "; the prelude is built in" : ""));
  }
  const uint32_t file = add_file(wanted.string(), bytes);
  std::vector<Declaration> declarations = Parser(lex(files_[file].text, file), *this, depth).library();
  open_files_.pop_back();
  return declarations;
}

std::vector<Declaration> parse_prelude(std::string_view text) {
  const CompileOptions options;
  Sources sources(options);
  return Parser(lex(text, kNone), sources, 0).library();
}

}  // namespace troth::fsa
