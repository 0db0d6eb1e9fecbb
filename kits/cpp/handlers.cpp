#include "kits/cpp/handlers.h"

#include "base/text.h"

namespace troth::kit {
namespace {

[[noreturn]] void refuse_argument(size_t argument, const char* wanted) {
  throw Refusal("argument " + std::to_string(argument + 1) + " must be " + wanted);
}

const std::string& text_of(const Call& call, size_t argument, Json::Kind kind, const char* wanted) {
  if (argument >= call.args.size() || call.args[argument].kind != kind) refuse_argument(argument, wanted);
  return call.args[argument].text;
}

}  // namespace

const std::string& Call::text(size_t argument) const {
  return text_of(*this, argument, Json::Kind::String, "a string");
}

const std::string& Call::number(size_t argument) const {
  return text_of(*this, argument, Json::Kind::Number, "a number");
}

int64_t Call::integer(size_t argument) const {
  const auto whole = parse_integer(number(argument));
  if (!whole) refuse_argument(argument, "a whole number of at most 64 bits");
  return *whole;
}

}  // namespace troth::kit
