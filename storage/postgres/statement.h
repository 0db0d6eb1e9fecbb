#pragma once

// Statements with their parameters, in PostgreSQL's binary formats.

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace troth::storage::postgres {

// To be bound as `text`, which is for run ids and Troth's own words. Other strings may hold NUL or
// any bytes, and are bound as `bytea`.
struct Word {
  std::string_view text;
};

struct Value {
  Value(bool truth);
  template <std::integral Number>
  Value(Number number) : Value(of_integer(static_cast<int64_t>(number))) {}
  Value(std::string bytes);
  Value(const char*) = delete;
  Value(Word word);
  template <class T>
  Value(const std::optional<T>& value) : Value(value.value_or(T{})) {
    is_null = !value;
  }
  Value(uint32_t type, std::string bytes) : type(type), bytes(std::move(bytes)) {}

  uint32_t type;  // its OID
  std::string bytes;
  bool is_null = false;

 private:
  static Value of_integer(int64_t number);
};

// A one-dimensional array.
class Array {
 public:
  // Of values like this one, which is not added.
  explicit Array(const Value& example);
  void add(const Value& value);
  Value take();

 private:
  uint32_t element_type_;
  uint32_t count_ = 0;
  std::string bytes_;
};

template <class Items, class Make>
Value array_of(const Items& items, Make make) {
  Array array(make(typename Items::value_type{}));
  for (const auto& item : items) array.add(make(item));
  return array.take();
}

struct Statement {
  // A string that lives for ever, and always gets values of the same types: prepared statements are
  // kept by its address.
  const char* sql;
  std::vector<Value> values;
};
using Statements = std::vector<Statement>;

// Rows for a statement that takes each column as an array, and so costs the server one execution.
class Bulk {
 public:
  Bulk(Statements& out, const char* sql) : out_(out), sql_(sql) {}

  // May append a statement already, since one has room for only so many bytes.
  void add(const std::vector<Value>& row);
  // Appends the statement, unless it has no rows.
  void finish();

 private:
  Statements& out_;
  const char* sql_;
  std::vector<Array> columns_;
  size_t bytes_ = 0;
};

}  // namespace troth::storage::postgres
