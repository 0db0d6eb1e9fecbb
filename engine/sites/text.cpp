// Lengths and positions count Unicode code points.

#include <utf8proc.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/text.h"
#include "engine/sites/builtin.h"
#include "engine/values/print.h"
#include "engine/values/read.h"

namespace troth::engine {
namespace {

constexpr std::string_view kBlanks = " \t\n\v\f\r";
constexpr size_t kMissing = std::string_view::npos;

Value text_from(Invocation& call, std::string_view text) {
  return call.derived(make_text(call.heap, std::string(text)));
}
Value count_of(size_t count) { return Value::integer(static_cast<int64_t>(count)); }

size_t offset_of(std::string_view text, size_t characters) {
  size_t offset = 0;
  for (; characters > 0 && offset < text.size(); --characters)
    offset += first_code_point(text.substr(offset)).bytes;
  return offset;
}

// Linear in the worst case, unlike std::string_view::find.
size_t search(std::string_view text, std::string_view wanted, size_t from = 0) {
  if (wanted.empty()) return from;
  const void* found = memmem(text.data() + from, text.size() - from, wanted.data(), wanted.size());
  return found == nullptr ? kMissing : static_cast<const char*>(found) - text.data();
}

Value position_of(std::string_view text, size_t offset) {
  return offset == kMissing ? Value::integer(-1) : count_of(count_code_points(text.substr(0, offset)));
}

Value substring(Invocation& call) {
  const std::string_view text = receiver(call);
  const size_t length = count_code_points(text);
  const size_t end = call.arguments.size() > 1 ? call.index(1, length + 1) : length;
  const size_t begin = offset_of(text, call.index(0, end + 1));
  return text_from(call, text.substr(begin, offset_of(text, end) - begin));
}

Value character_at(Invocation& call) {
  const std::string_view text = receiver(call);
  const std::string_view rest = text.substr(offset_of(text, call.index(0, count_code_points(text))));
  return text_from(call, rest.substr(0, first_code_point(rest).bytes));
}

// Of an optional second argument.
size_t start_offset(Invocation& call, std::string_view text) {
  return call.arguments.size() > 1 ? offset_of(text, std::max<int64_t>(call.integer(1), 0)) : 0;
}

Value index_of(Invocation& call) {
  const std::string_view text = receiver(call);
  return position_of(text, search(text, call.text(0), start_offset(call, text)));
}

Value last_index_of(Invocation& call) {
  std::string_view text = receiver(call);
  const std::string& wanted = call.text(0);
  if (call.arguments.size() > 1) text = text.substr(0, start_offset(call, text) + wanted.size());
  const size_t from_end =
      search(std::string(text.rbegin(), text.rend()), std::string(wanted.rbegin(), wanted.rend()));
  return position_of(text, from_end == kMissing ? kMissing : text.size() - from_end - wanted.size());
}

// An empty separator gives the characters.
template <class Each>
void for_each_piece(std::string_view text, std::string_view separator, Each each) {
  while (!separator.empty() || !text.empty()) {
    const size_t end = separator.empty() ? first_code_point(text).bytes : search(text, separator);
    each(text.substr(0, end));
    if (end == kMissing) return;
    text.remove_prefix(end + separator.size());
  }
}

Value split(Invocation& call, std::string_view text, std::string_view separator) {
  std::vector<Value> pieces;
  for_each_piece(text, separator,
                 [&](std::string_view piece) { pieces.push_back(make_text(call.heap, std::string(piece))); });
  return call.derived(make_list(call.heap, pieces));
}

// Java's takes a regular expression, but nobody means "." or "|" as one.
Value split_receiver(Invocation& call) {
  const std::string& separator = call.text(0);
  return count_code_points(separator) > 1 ? split_at_matches(call) : split(call, receiver(call), separator);
}

Value replace(Invocation& call) {
  if (call.text(0).empty()) call.refuse(call.arguments[0], "some text to look for");
  const std::string& replacement = call.text(1);
  std::string result;
  bool first = true;
  for_each_piece(receiver(call), call.text(0), [&](std::string_view piece) {
    result.append(std::exchange(first, false) ? "" : replacement).append(piece);
    call.heap.require(result.size());
  });
  return text_from(call, result);
}

Value trim(Invocation& call) {
  std::string_view text = receiver(call);
  text.remove_suffix(text.size() - (text.find_last_not_of(kBlanks) + 1));
  return text_from(call, text.substr(std::min(text.find_first_not_of(kBlanks), text.size())));
}

std::string in_case(std::string_view text, utf8proc_int32_t (*convert)(utf8proc_int32_t)) {
  std::string result;
  for_each_piece(text, "", [&](std::string_view character) {
    // The one letter in everyday use whose capital is two letters.
    if (convert == utf8proc_toupper && character == "ß") return void(result += "SS");
    append_utf8(result, convert(static_cast<utf8proc_int32_t>(first_code_point(character).value)));
  });
  return result;
}

Value lines(Invocation& call) {
  std::vector<Value> found;
  for (std::string_view rest = call.text(0); !rest.empty();) {
    const size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
    found.push_back(make_text(call.heap, std::string(rest.substr(0, end))));
    rest.remove_prefix(std::min(end + (rest.substr(end).starts_with("\r\n") ? 2 : 1), rest.size()));
  }
  return call.derived(make_list(call.heap, found));
}

Value words(Invocation& call) {
  std::vector<Value> found;
  const std::string_view text = call.text(0);
  for (size_t start = text.find_first_not_of(kBlanks); start != kMissing;) {
    const size_t end = text.find_first_of(kBlanks, start);
    found.push_back(make_text(call.heap, std::string(text.substr(start, end - start))));
    start = text.find_first_not_of(kBlanks, end);
  }
  return call.derived(make_list(call.heap, found));
}

Value join(Invocation& call, std::string_view separator, Value list) {
  std::string result;
  bool first = true;
  for (const Value item : items_of(call.heap, list)) {
    result.append(std::exchange(first, false) ? "" : separator).append(to_plain_text(call.heap, item));
    call.heap.require(result.size());
  }
  return text_from(call, result);
}

Value read_json(Invocation& call) {
  // A Json node is far larger than the two bytes that can spell it.
  call.heap.require(call.text(0).size() * 8);
  try {
    return call.derived(from_json(call.heap, parse_json(call.text(0), call.heap.limits)));
  } catch (const JsonError& error) {
    throw SiteError(std::string("`ReadJSON`: ") + error.what());
  }
}

constexpr Builtin kTextSites[] = {
    {"Read", 1, 1, kPure, [](Invocation& call) { return call.derived(from_orc(call.heap, call.text(0))); }},
    {"Write", 1, 1, kPure,
     [](Invocation& call) { return text_from(call, to_orc(call.heap, call.arguments[0])); }},
    {"ReadJSON", 1, 1, kPure, read_json},
    {"WriteJSON", 1, 1, kPure,
     [](Invocation& call) { return text_from(call, to_json(call.heap, call.arguments[0], Opaque::Refuse)); }},
    {"lines", 1, 1, kPure, lines},
    {"words", 1, 1, kPure, words},
    {"characters", 1, 1, kPure, [](Invocation& call) { return split(call, call.text(0), ""); }},
    {"split", 2, 2, kPure, [](Invocation& call) { return split(call, call.text(0), call.text(1)); }},
    {"joinWith", 2, 2, kPure, [](Invocation& call) { return join(call, call.text(0), call.list(1)); }},
};

constexpr Builtin kTextMethods[] = {
    {"length", 0, 0, kPure, [](Invocation& call) { return count_of(count_code_points(receiver(call))); }},
    {"isEmpty", 0, 0, kPure, [](Invocation& call) { return Value::boolean(receiver(call).empty()); }},
    {"substring", 1, 2, kPure, substring},
    {"charAt", 1, 1, kPure, character_at},
    {"indexOf", 1, 2, kPure, index_of},
    {"lastIndexOf", 1, 2, kPure, last_index_of},
    {"contains", 1, 1, kPure,
     [](Invocation& call) { return Value::boolean(search(receiver(call), call.text(0)) != kMissing); }},
    {"startsWith", 1, 2, kPure,
     [](Invocation& call) {
       return Value::boolean(
           receiver(call).substr(start_offset(call, receiver(call))).starts_with(call.text(0)));
     }},
    {"endsWith", 1, 1, kPure,
     [](Invocation& call) { return Value::boolean(receiver(call).ends_with(call.text(0))); }},
    {"equals", 1, 1, kPure,
     [](Invocation& call) {
       return Value::boolean(call.arguments[0].as<Text>() != nullptr && receiver(call) == call.text(0));
     }},
    {"equalsIgnoreCase", 1, 1, kPure,
     [](Invocation& call) {
       return Value::boolean(in_case(receiver(call), utf8proc_tolower) ==
                             in_case(call.text(0), utf8proc_tolower));
     }},
    {"compareTo", 1, 1, kPure,
     [](Invocation& call) {
       return Value::integer(std::clamp(receiver(call).compare(call.text(0)), -1, 1));
     }},
    {"concat", 1, 1, kPure,
     [](Invocation& call) { return text_from(call, std::string(receiver(call)) + call.text(0)); }},
    {"compareToIgnoreCase", 1, 1, kPure,
     [](Invocation& call) {
       return Value::integer(std::clamp(
           in_case(receiver(call), utf8proc_tolower).compare(in_case(call.text(0), utf8proc_tolower)), -1,
           1));
     }},
    {"split", 1, 1, kPure, split_receiver},
    {"toCharArray", 0, 0, kPure,
     [](Invocation& call) { return make_array_of(call.heap, split(call, receiver(call), "")); }},
    {"join", 1, 1, kPure, [](Invocation& call) { return join(call, receiver(call), call.list(0)); }},
    {"replace", 2, 2, kPure, replace},
    {"matches", 1, 1, kPure, matches_whole},
    {"replaceFirst", 2, 2, kPure, replace_first_match},
    {"replaceAll", 2, 2, kPure, replace_every_match},
    {"trim", 0, 0, kPure, trim},
    {"toUpperCase", 0, 0, kPure,
     [](Invocation& call) { return text_from(call, in_case(receiver(call), utf8proc_toupper)); }},
    {"toLowerCase", 0, 0, kPure,
     [](Invocation& call) { return text_from(call, in_case(receiver(call), utf8proc_tolower)); }},
    {"toString", 0, 0, kPure, [](Invocation& call) { return call.self; }},
};

}  // namespace

std::string_view receiver(Invocation& call) {
  const std::string& text = call.self.as<Text>()->text;
  call.heap.spend_on_bytes(text.size());
  return text;
}

Builtins text_sites() { return kTextSites; }
Builtins text_methods() { return kTextMethods; }

}  // namespace troth::engine
