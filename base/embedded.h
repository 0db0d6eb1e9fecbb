#pragma once

#include <span>
#include <string_view>

namespace troth {

// A file that troth_embed() compiled into the binary.
struct EmbeddedFile {
  std::string_view name;
  std::string_view content;
};

}  // namespace troth
