#include "storage/postgres/statement.h"

#include <algorithm>

namespace troth::storage::postgres {
namespace {

// OIDs from pg_type, which never change.
enum Type : uint32_t { Bool = 16, Bytea = 17, Int8 = 20, Text = 25 };
enum ArrayType : uint32_t { Bools = 1000, Byteas = 1001, Int8s = 1016, Texts = 1009 };

constexpr size_t kArrayHeaderBytes = 20;
constexpr size_t kBulkBytes = 16 << 20;

void append_big_endian(std::string& out, uint64_t number, int bytes) {
  while (bytes-- > 0) out += static_cast<char>(number >> (8 * bytes));
}

}  // namespace

Value::Value(bool truth) : type(Bool), bytes(1, static_cast<char>(truth)) {}
Value::Value(std::string bytes) : type(Bytea), bytes(std::move(bytes)) {}

// An id that a client made up may hold bytes that `text` refuses. Their stand-ins compare with every
// real id as they would.
Value::Value(Word word) : type(Text), bytes(word.text) {
  for (char& byte : bytes) byte = static_cast<char>(std::clamp<uint8_t>(byte, 1, 127));
}

Value Value::of_integer(int64_t number) {
  Value value(Int8, "");
  append_big_endian(value.bytes, number, 8);
  return value;
}

Array::Array(const Value& example) : element_type_(example.type), bytes_(kArrayHeaderBytes, '\0') {}

void Array::add(const Value& value) {
  ++count_;
  append_big_endian(bytes_, value.is_null ? UINT32_MAX : value.bytes.size(), 4);
  if (!value.is_null) bytes_ += value.bytes;
}

Value Array::take() {
  std::string header;
  // One dimension, which may hold nulls and counts from 1.
  for (const uint32_t field : {1U, 1U, element_type_, count_, 1U}) append_big_endian(header, field, 4);
  bytes_.replace(0, kArrayHeaderBytes, header);
  const uint32_t type = element_type_;
  return {type == Bool ? Bools : type == Bytea ? Byteas : type == Int8 ? Int8s : Texts, std::move(bytes_)};
}

void Bulk::add(const std::vector<Value>& row) {
  for (size_t i = 0; i < row.size(); ++i) {
    if (i == columns_.size()) columns_.emplace_back(row[i]);
    columns_[i].add(row[i]);
    bytes_ += row[i].bytes.size();
  }
  if (bytes_ >= kBulkBytes) finish();
}

void Bulk::finish() {
  if (columns_.empty()) return;
  Statement& statement = out_.emplace_back(Statement{sql_});
  for (Array& column : columns_) statement.values.push_back(column.take());
  columns_.clear();
  bytes_ = 0;
}

}  // namespace troth::storage::postgres
