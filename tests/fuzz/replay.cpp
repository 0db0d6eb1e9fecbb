// Stands in for libFuzzer under any compiler: gives the target each file of a folder.

#include <cstdio>
#include <filesystem>

#include "base/files.h"
#include "tests/fuzz/target.h"

int main(int argc, char** argv) {
  if (argc != 2 || std::filesystem::is_empty(argv[1])) {
    std::fprintf(stderr, "usage: %s FOLDER_WITH_INPUTS\n", argv[0]);
    return 2;
  }
  for (const auto& file : std::filesystem::directory_iterator(argv[1])) {
    std::fprintf(stderr, "%s\n", file.path().c_str());
    const std::string bytes = troth::read_file(file.path(), {}, &troth::Limits::message_bytes);
    LLVMFuzzerTestOneInput(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  }
}
