#pragma once

#include "base/json.h"
#include "http/sites/settings.h"

namespace troth::http {

inline constexpr const char* kSecretChanged =
    "the reply held a secret whose variable has since been changed or removed";

// Keeps the configured secrets out of whatever sites say back, since that is stored and logged.
class Secrets {
 public:
  explicit Secrets(const std::vector<Secret>& secrets);

  // The start of a site's text, on one line and with every secret blanked out.
  std::string quote(std::string_view text) const;
  // Blanks out secrets in a value, but for ones so short that they may be there by chance.
  void blank(Json& value) const;
  std::string blank(std::string_view text) const;

  // JSON text with the secrets that blank() finds replaced by their variables' names, and back again.
  std::string conceal(std::string_view json) const;
  // Absent if such a variable has since been changed or removed.
  std::optional<std::string> reveal(std::string_view concealed) const;

 private:
  struct Replacement {
    std::string from;
    std::string to;
  };
  static std::string replace(std::string_view text, const std::vector<Replacement>& replacements);

  std::vector<Replacement> in_quotes_;
  std::vector<Replacement> in_values_;
  std::vector<Replacement> concealing_;
  std::vector<Replacement> revealing_;
};

}  // namespace troth::http
