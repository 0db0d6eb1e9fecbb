#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/time.h"

namespace troth::cli {

// A value in troth.toml or of a flag, which knows where it was written. Each reader throws a
// UsageError that says so if the value is of another type.
struct Entry {
  enum class Kind : uint8_t { Table, List, Text, Integer, Decimal, Boolean };

  // A flag's value, as text.
  static Entry of_flag(const std::string& flag, const std::string& value);

  // Its place and name, and then the complaint.
  std::string message(const std::string& complaint) const;
  [[noreturn]] void fail(const std::string& complaint) const;

  const std::string& text() const;
  bool boolean() const;
  int64_t integer(int64_t least, int64_t most) const;
  double number() const;
  Millis duration() const;
  Millis positive_duration() const;
  // Its position among the choices.
  size_t choice(const std::vector<std::string>& choices) const;
  // A file's name, made to count from the folder of troth.toml.
  std::string path() const;
  const std::vector<Entry>& list() const;
  const std::vector<Entry>& members() const;
  // Null if the table has no such member.
  const Entry* find(std::string_view member) const;
  void allow_only(const std::vector<std::string>& keys) const;

  Kind kind = Kind::Table;
  std::string file;  // empty for a flag
  uint32_t line = 0;
  std::string key;
  std::string name;     // in full, as in sites.Hotel.url
  std::string content;  // of anything but a table or a list
  std::vector<Entry> items;
};

// Throws UsageError.
Entry read_toml(const std::string& file);

}  // namespace troth::cli
