// Any bytes are either refused or read, and what is read survives being written and read again.

#include "base/json.h"

#include <algorithm>

#include "base/check.h"
#include "tests/fuzz/target.h"

namespace {

bool same(const troth::Json& a, const troth::Json& b) {
  return a.kind == b.kind && a.text == b.text && a.key == b.key && std::ranges::equal(a.items, b.items, same);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace troth;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  TROTH_CHECK(parse_json(json_string(text)).kind == Json::Kind::String);

  Json document;
  try {
    document = parse_json(text);
  } catch (const JsonError&) {
    return 0;
  } catch (const LimitExceeded&) {
    return 0;
  }
  const Json again = parse_json(document.dump());
  TROTH_CHECK(same(again, document));
  TROTH_CHECK(again.integer() == document.integer());
  return 0;
}
