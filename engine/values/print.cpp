#include "engine/values/print.h"

#include <algorithm>

#include "base/json.h"
#include "base/text.h"
#include "engine/sites/builtin.h"
#include "engine/values/callables.h"
#include "engine/values/data.h"
#include "engine/values/number.h"

namespace troth::engine {
namespace {

void append_orc_string(std::string& out, std::string_view text) {
  constexpr std::string_view kEscaped = "\"\\\f\n\r\t";
  out += '"';
  for (const char c : text) {
    if (const size_t which = kEscaped.find(c); which != std::string_view::npos) {
      out.append(1, '\\').append(1, "\"\\fnrt"[which]);
    } else if (static_cast<unsigned char>(c) < 0x20) {
      out += printable({&c, 1});
    } else {
      out += c;
    }
  }
  out += '"';
}

bool is_plain_key(std::string_view key) {
  const auto plain = [](char c) { return (c & 0x80) != 0 || std::isalnum(c) != 0 || c == '_' || c == '\''; };
  return !key.empty() && std::isdigit(static_cast<unsigned char>(key[0])) == 0 && key[0] != '\'' &&
         std::all_of(key.begin(), key.end(), plain);
}

std::string name_of_opaque(const Object& object) {
  switch (object.kind) {
    case Kind::Primitive:
      return "<site " + std::string(static_cast<const Primitive&>(object).builtin->name) + ">";
    case Kind::RemoteSite: return "<site " + static_cast<const RemoteSite&>(object).name + ">";
    case Kind::Constructor: return "<constructor " + static_cast<const Constructor&>(object).name + ">";
    case Kind::Method: return "<method " + static_cast<const Method&>(object).name + ">";
    case Kind::Closure: return "<function>";
    case Kind::Ref: return "<Ref>";
    case Kind::Semaphore: return "<Semaphore>";
    case Kind::Channel: return "<Channel>";
    case Kind::Counter: return "<Counter>";
    case Kind::Dictionary: return "<Dictionary>";
    case Kind::Array: return "<Array>";
    default: return "<site>";
  }
}

// Walks a value of any depth, writing it as Orc or as JSON.
class Printer {
 public:
  Printer(Heap& heap, std::optional<Opaque> json) : heap_(heap), json_(json) {}

  // Stops soon after `most` bytes.
  std::string run(Value value, size_t most) && {
    begin(value);
    while (!open_.empty() && out_.size() <= most) {
      heap_.spend_step();
      if (const auto part = next_part(open_.back())) {
        begin(*part);
      } else {
        out_ += open_.back().closer;
        open_.pop_back();
      }
    }
    return std::move(out_);
  }

 private:
  struct Open {
    Value rest;
    const char* closer;
    size_t done = 0;
  };

  void open(Value container, std::string_view opener, const char* closer) {
    if (json_ && open_.size() >= heap_.limits.nesting) throw LimitExceeded(heap_.limits, &Limits::nesting);
    out_ += opener;
    open_.push_back({container, closer});
  }

  void begin(Value value) {
    if (is_list(value)) return open(value, "[", "]");
    if (value.as<Record>() != nullptr) return open(value, json_ ? "{" : "{. ", json_ ? "}" : " .}");
    if (const auto* tuple = value.as<Tuple>()) {
      const std::string name = tuple->constructor != nullptr ? tuple->constructor->name : "";
      if (!json_) return open(value, name + "(", ")");
      return name.empty() ? open(value, "[", "]") : open(value, "{" + json_string(name) + ":[", "]}");
    }
    if (const auto* text = value.as<Text>()) {
      heap_.spend_on_bytes(text->text.size());
      return json_ ? append_json_string(out_, text->text) : append_orc_string(out_, text->text);
    }
    if (value.is(Value::Tag::Boolean)) {
      out_ += value.payload() != 0 ? "true" : "false";
    } else if (is_number(value)) {
      const std::string text = format_number(heap_, value);
      out_ += value.is(Value::Tag::Infinity) ? opaque(text) : text;
    } else if (value.object() != nullptr) {
      out_ += opaque(name_of_opaque(*value.object()));
    } else {
      out_ += json_ || value.is(Value::Tag::Null) ? "null" : "signal";
    }
  }

  std::string opaque(const std::string& name) const {
    if (json_ == Opaque::Refuse) throw SiteError(name + " cannot be written as JSON");
    return json_ ? json_string(name) : name;
  }

  std::optional<Value> next_part(Open& container) {
    const size_t index = container.done++;
    const auto* cons = container.rest.as<Cons>();
    const auto* tuple = container.rest.as<Tuple>();
    const auto* record = container.rest.as<Record>();
    const size_t size = tuple != nullptr ? tuple->parts.size() : record != nullptr ? record->keys.size() : 0;
    if (cons == nullptr && index >= size) return std::nullopt;
    if (index > 0) out_ += json_ ? "," : ", ";
    if (cons != nullptr) {
      container.rest = cons->tail;
      return cons->head;
    }
    if (tuple != nullptr) return tuple->parts[index];
    Text* key = record->keys[index];
    if (json_ || !is_plain_key(key->text)) {
      begin(key);
    } else {
      out_ += key->text;
    }
    out_ += json_ ? ":" : " = ";
    return record->values[index];
  }

  Heap& heap_;
  std::optional<Opaque> json_;
  std::string out_;
  std::vector<Open> open_;
};

}  // namespace

std::string to_orc(Heap& heap, Value value) {
  std::string text = Printer(heap, std::nullopt).run(value, heap.limits.run_memory);
  heap.require(text.size());
  return text;
}

std::string to_plain_text(Heap& heap, Value value) {
  const auto* text = value.as<Text>();
  return text != nullptr ? text->text : to_orc(heap, value);
}

std::string describe_value(Heap& heap, Value value) {
  constexpr size_t kLongest = 60;
  const std::string text = abbreviate(Printer(heap, std::nullopt).run(value, kLongest), kLongest);
  if (value.as<Text>() != nullptr) return "the string " + text;
  if (is_number(value)) return "the number " + text;
  if (is_list(value)) return "the list " + text;
  if (value.as<Record>() != nullptr) return "the record " + text;
  return as_plain_tuple(value) != nullptr ? "the tuple " + text : text;
}

std::string to_json(Heap& heap, Value value, Opaque opaque) {
  std::string text = Printer(heap, opaque).run(value, heap.limits.message_bytes);
  if (text.size() > heap.limits.message_bytes) throw LimitExceeded(heap.limits, &Limits::message_bytes);
  return text;
}

}  // namespace troth::engine
