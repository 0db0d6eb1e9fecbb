#include "fsa/prelude/prelude.h"

#include <algorithm>

#include "base/check.h"
#include "base/embedded.h"
#include "fsa/syntax/parse.h"

namespace troth {
std::span<const EmbeddedFile> prelude_files();
}

namespace troth::fsa {
namespace {

Prelude parse_all() {
  Prelude all;
  const auto publish = [&](const std::string& name) {
    TROTH_CHECK(!all.functions.contains(name) && !all.constants.contains(name));
    if (!name.starts_with('_')) all.public_names.push_back(name);
  };
  for (const EmbeddedFile& file : prelude_files()) {
    for (Declaration& declaration : parse_prelude(file.content)) {
      if (declaration.kind == Declaration::Kind::Constant) {
        publish(declaration.name.text);
        all.constants.emplace(declaration.name.text, declaration.constant);
      }
      for (Function& function : declaration.functions) {
        publish(function.name);
        const std::string name = function.name;
        all.functions.emplace(name, std::move(function));
      }
    }
  }
  std::ranges::sort(all.public_names);
  return all;
}

}  // namespace

const Prelude& prelude() {
  static const Prelude parsed = parse_all();
  return parsed;
}

}  // namespace troth::fsa
