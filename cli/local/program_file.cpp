#include "cli/local/program_file.h"

#include <iostream>

#include "base/files.h"
#include "base/json.h"

namespace troth::cli {

Flag program_flag() { return {"FILE", "", "An Orc program; - for standard input", Flag::Kind::Required}; }
Flag input_flag() { return {"--input", "JSON|@FILE", "The program's `input` (default {})"}; }

fsa::Compilation compile_quietly(const std::string& name, std::string_view bytes, const Limits& limits) {
  return fsa::compile(name, bytes, {limits, [&](const std::string& path) {
                                      return read_file(path, limits, &Limits::source_bytes);
                                    }});
}

std::optional<fsa::Program> compile_text(const std::string& name, std::string_view bytes,
                                         const Limits& limits) {
  fsa::Compilation compilation = compile_quietly(name, bytes, limits);
  for (const fsa::Diagnostic& diagnostic : compilation.diagnostics) std::cerr << diagnostic.render();
  return std::move(compilation.program);
}

std::optional<fsa::Program> compile_file(const std::string& path, const Limits& limits) {
  return compile_text(path == "-" ? "stdin.orc" : path, read_file(path, limits, &Limits::source_bytes),
                      limits);
}

bool check_sites(const fsa::Program& program, const Config& config) {
  for (const fsa::SiteDeclaration& site : program.sites) {
    if (const auto problem = http::site_problem(config.transport, site.name, site.url)) {
      std::cerr << fsa::diagnose(program.files, site.position, *problem).render();
      return false;
    }
  }
  return true;
}

std::string read_input(const Arguments& arguments, const Limits& limits, const std::string& name) {
  const std::string given = arguments.value(name).value_or("{}");
  const bool is_file = given.starts_with('@');
  const std::string text = is_file ? read_text_file(given.substr(1), limits, &Limits::message_bytes) : given;
  const std::string what = is_file ? given.substr(1) : name;
  try {
    if (text.size() > limits.message_bytes) throw LimitExceeded(limits, &Limits::message_bytes);
    return parse_json(text, limits).dump();
  } catch (const JsonError& error) {
    const bool looks_like_path = !is_file && given.ends_with(".json");
    throw UsageError(what + " is " + error.what() +
                     (looks_like_path ? "; to read a file, write " + name + " @" + given : ""));
  } catch (const LimitExceeded& error) {
    throw UsageError(what + ": " + error.what());
  }
}

}  // namespace troth::cli
