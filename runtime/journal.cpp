#include "runtime/journal.h"

#include "base/codec.h"
#include "base/digest.h"

namespace troth::runtime {

void append_entry(std::string& page_bytes, const Entry& entry) {
  ByteWriter out(page_bytes);
  encode(out, entry);
}

std::vector<Entry> decode_entries(std::string_view page_bytes) {
  std::vector<Entry> entries;
  for (ByteReader in(page_bytes); !in.done();) decode(in, entries.emplace_back());
  return entries;
}

std::string page_hash(std::string_view previous, std::string_view run, const JournalPage& page) {
  return sha256({previous, run, ":", std::to_string(page.first_entry), ":", page.bytes});
}

}  // namespace troth::runtime
