#pragma once

// Encodes plain structs field by field, for programs, journals and checkpoints.
//
// The order of a struct's fields, an enum's constants and a variant's alternatives is the stored
// format: only append. A struct is stored with its number of fields, so a field added later reads
// as its default from older data. An enum needs `constexpr E last_of(E)` beside it.

#include <boost/pfr/core.hpp>
#include <limits>
#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "base/bytes.h"

namespace troth {
namespace codec_detail {

template <class T, template <class...> class Template>
inline constexpr bool kIs = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIs<Template<Arguments...>, Template> = true;

template <class Variant, size_t... Index>
void select(Variant& value, size_t index, std::index_sequence<Index...> /*all*/) {
  ((index == Index ? void(value.template emplace<Index>()) : void()), ...);
}

}  // namespace codec_detail

template <class T>
void encode(ByteWriter& out, const T& value) {
  using codec_detail::kIs;
  if constexpr (std::is_enum_v<T> || std::is_unsigned_v<T>) {
    out.natural(static_cast<uint64_t>(value));
  } else if constexpr (std::is_integral_v<T>) {
    out.integer(value);
  } else if constexpr (std::is_same_v<T, std::string>) {
    out.text(value);
  } else if constexpr (kIs<T, std::optional>) {
    out.natural(value.has_value());
    if (value) encode(out, *value);
  } else if constexpr (kIs<T, std::vector>) {
    out.natural(value.size());
    for (const auto& item : value) encode(out, item);
  } else if constexpr (kIs<T, std::map>) {
    out.natural(value.size());
    for (const auto& [key, item] : value) {
      encode(out, key);
      encode(out, item);
    }
  } else if constexpr (kIs<T, std::variant>) {
    out.natural(value.index());
    std::visit([&](const auto& chosen) { encode(out, chosen); }, value);
  } else {
    out.natural(boost::pfr::tuple_size_v<T>);
    boost::pfr::for_each_field(value, [&](const auto& field) { encode(out, field); });
  }
}

template <class T>
void decode(ByteReader& in, T& value) {
  using codec_detail::kIs;
  if constexpr (std::is_enum_v<T>) {
    value = static_cast<T>(in.natural_up_to(static_cast<uint64_t>(last_of(T{}))));
  } else if constexpr (std::is_unsigned_v<T>) {
    value = static_cast<T>(in.natural_up_to(std::numeric_limits<T>::max()));
  } else if constexpr (std::is_integral_v<T>) {
    value = static_cast<T>(in.integer());
  } else if constexpr (std::is_same_v<T, std::string>) {
    value = in.text();
  } else if constexpr (kIs<T, std::optional>) {
    value.reset();
    // Clang refuses a bare emplace() for a nested struct that has default member values.
    if (in.natural_up_to(1) != 0) decode(in, value.emplace(typename T::value_type{}));
  } else if constexpr (kIs<T, std::vector>) {
    value.clear();
    for (size_t left = in.count(); left > 0; --left) decode(in, value.emplace_back());
  } else if constexpr (kIs<T, std::map>) {
    value.clear();
    for (size_t left = in.count(); left > 0; --left) {
      typename T::key_type key{};
      decode(in, key);
      decode(in, value[key]);
    }
  } else if constexpr (kIs<T, std::variant>) {
    constexpr size_t kAlternatives = std::variant_size_v<T>;
    codec_detail::select(value, in.natural_up_to(kAlternatives - 1),
                         std::make_index_sequence<kAlternatives>{});
    std::visit([&](auto& chosen) { decode(in, chosen); }, value);
  } else {
    const size_t stored = in.natural_up_to(boost::pfr::tuple_size_v<T>);
    boost::pfr::for_each_field(value, [&](auto& field, size_t index) {
      if (index < stored) decode(in, field);
    });
  }
}

}  // namespace troth
