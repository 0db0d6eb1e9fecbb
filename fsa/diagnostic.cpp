#include "fsa/diagnostic.h"

#include <utf8proc.h>

#include <algorithm>

#include "base/text.h"
#include "fsa/program.h"

namespace troth::fsa {
namespace {

// Characters shown on each side of the caret.
constexpr uint32_t kContext = 100;

std::string_view line_of(std::string_view text, uint32_t line) {
  for (; line > 1; --line) {
    const size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

std::string Diagnostic::render() const {
  const std::string heading = printable(file) + ":" + std::to_string(line) + ":" + std::to_string(column) +
                              (severity == Severity::Error ? ": error: " : ": warning: ") +
                              printable(message);
  std::string shown = column > kContext + 1 ? "  …" : "  ";
  std::string indent = column > kContext + 1 ? "   " : "  ";
  std::string_view rest = source_line;
  for (uint32_t at = 1; !rest.empty() && at <= column + kContext; ++at) {
    const CodePoint next = first_code_point(rest);
    const std::string_view character = rest.substr(0, next.bytes);
    rest.remove_prefix(next.bytes);
    if (at + kContext < column) continue;
    const std::string text = next.value == '\t' ? "\t" : printable(character);
    shown += text;
    if (at >= column) continue;
    const size_t width =
        text[0] == '\\' ? text.size() : utf8proc_charwidth(static_cast<utf8proc_int32_t>(next.value));
    indent += next.value == '\t' ? "\t" : std::string(width, ' ');
  }
  return heading + "\n" + shown + (rest.empty() ? "\n" : "…\n") + indent + "^\n";
}

Diagnostic diagnose(const std::vector<SourceFile>& files, const Position& position, std::string message) {
  Diagnostic diagnostic{
      .file = "prelude", .line = position.line, .column = position.column, .message = std::move(message)};
  if (position.file < files.size()) {
    diagnostic.file = files[position.file].name;
    diagnostic.source_line = line_of(files[position.file].text, position.line);
  }
  return diagnostic;
}

std::string describe(const Program& program, const Position& position) {
  const std::string& file =
      position.file < program.files.size() ? program.files[position.file].name : "prelude";
  return file + ":" + std::to_string(position.line) + ":" + std::to_string(position.column);
}

std::string render_error(const Program& program, const std::string& source, const std::string& message) {
  for (uint32_t file = 0; file < program.files.size(); ++file) {
    if (!source.starts_with(program.files[file].name + ":")) continue;
    const std::string_view place = std::string_view(source).substr(program.files[file].name.size() + 1);
    const size_t colon = place.find(':');
    const auto line = parse_integer(place.substr(0, colon));
    const auto column = parse_integer(place.substr(colon + 1));
    if (!line || !column) continue;
    return diagnose(program.files, {file, static_cast<uint32_t>(*line), static_cast<uint32_t>(*column)},
                    message)
        .render();
  }
  return printable(source.empty() ? program.files[0].name : source) + ": error: " + printable(message) + "\n";
}

}  // namespace troth::fsa
