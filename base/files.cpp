#include "base/files.h"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/text.h"

namespace troth {

std::string read_file(const std::string& path, const Limits& limits, uint64_t Limits::* size_limit) {
  const auto failure = [&] {
    return FileError("cannot read " + path + ": " + std::generic_category().message(errno));
  };
  const std::unique_ptr<FILE, int (*)(FILE*)> file(
      std::fopen(path == "-" ? "/dev/stdin" : path.c_str(), "rb"), std::fclose);
  if (!file) throw failure();
  std::string bytes;
  char block[1 << 14];
  while (const size_t size = std::fread(block, 1, sizeof block, file.get())) {
    bytes.append(block, size);
    if (bytes.size() > limits.*size_limit) {
      throw FileError(path + ": " + LimitExceeded(limits, size_limit).what());
    }
  }
  if (std::ferror(file.get()) != 0) throw failure();
  return bytes;
}

std::string read_text_file(const std::string& path, const Limits& limits, uint64_t Limits::* size_limit) {
  try {
    return decode_text(read_file(path, limits, size_limit));
  } catch (const EncodingError& error) {
    throw FileError(path + ":" + std::to_string(error.line) + ":" + std::to_string(error.column) + ": " +
                    error.what());
  }
}

}  // namespace troth
