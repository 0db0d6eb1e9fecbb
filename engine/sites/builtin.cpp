#include "engine/sites/builtin.h"

#include <algorithm>

#include "engine/values/callables.h"
#include "engine/values/number.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

const Builtin* find_in(Builtins table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Builtin::name);
  return found == table.end() ? nullptr : &*found;
}

std::string shown(std::string_view name) {
  if (name.find(' ') != std::string_view::npos) return std::string(name);
  return "`" + std::string(name == "0-" ? "-" : name) + "`";
}

}  // namespace

const Builtin* find_builtin(std::string_view name) {
  for (const Builtins table : {core_sites(), number_sites(), list_sites(), record_sites(), text_sites(),
                               world_sites(), object_sites(), channel_sites()}) {
    if (const Builtin* found = find_in(table, name)) return found;
  }
  return nullptr;
}

Builtins methods_of(Value receiver) {
  if (receiver.object() == nullptr) return {};
  switch (const Kind kind = receiver.object()->kind) {
    case Kind::Text: return text_methods();
    case Kind::Constructor: return constructor_methods();
    case Kind::Channel: return channel_methods();
    case Kind::Primitive:
      return receiver.as<Primitive>()->builtin->name == "Interrupt" ? interrupt_methods() : Builtins();
    default: return object_methods(kind);
  }
}

const Builtin* find_method(Value receiver, std::string_view name) {
  return find_in(methods_of(receiver), name);
}

std::string describe_arity(std::string_view name, size_t least, size_t most, size_t given) {
  std::string wanted = std::to_string(least);
  if (most == kAnyNumber) wanted = "at least " + wanted;
  if (most != kAnyNumber && most != least)
    wanted += (most == least + 1 ? " or " : " to ") + std::to_string(most);
  const bool one = least == 1 && (most == 1 || most == kAnyNumber);
  return shown(name) + " takes " + wanted + (one ? " argument" : " arguments") + ", not " +
         std::to_string(given);
}

void Invocation::refuse_arguments(size_t least, size_t most) const {
  throw SiteError(describe_arity(name, least, most, arguments.size()));
}

void Invocation::refuse(Value found, std::string_view wanted) const {
  const auto* site = found.as<RemoteSite>();
  throw SiteError(shown(name) + " needs " + std::string(wanted) + ", not " + describe_value(heap, found) +
                  (site != nullptr ? "; to call it, write `" + site->name + "()`" : ""));
}

bool Invocation::boolean(size_t i) const {
  if (!arguments[i].is(Value::Tag::Boolean)) refuse(arguments[i], "true or false");
  return arguments[i].payload() != 0;
}

Value Invocation::number(size_t i) const {
  if (!is_number(arguments[i])) refuse(arguments[i], "a number");
  return arguments[i];
}

int64_t Invocation::integer(size_t i) const {
  const auto whole = to_whole(heap, arguments[i]);
  if (!whole) refuse(arguments[i], is_integer(arguments[i]) ? "a smaller integer" : "an integer");
  return *whole;
}

size_t Invocation::count(size_t i) const {
  if (integer(i) < 0) refuse(arguments[i], "an integer that is not negative");
  return integer(i);
}

size_t Invocation::index(size_t i, size_t size) const {
  if (integer(i) < 0 || count(i) >= size)
    refuse(arguments[i], "an index that is 0 or more and below " + std::to_string(size));
  return count(i);
}

const std::string& Invocation::text(size_t i) const {
  const auto* found = arguments[i].as<Text>();
  if (found == nullptr) refuse(arguments[i], "a string");
  heap.spend_on_bytes(found->text.size());
  return found->text;
}

Value Invocation::list(size_t i) const {
  if (!is_list(arguments[i])) refuse(arguments[i], "a list");
  return arguments[i];
}

Value Invocation::record(size_t i) const {
  if (arguments[i].as<Record>() == nullptr) refuse(arguments[i], "a record");
  return arguments[i];
}

Value Invocation::derived(Value result) const {
  return keeping(heap, result, unite(heap, self.keep(), whole_keep(heap, arguments)));
}

}  // namespace troth::engine
