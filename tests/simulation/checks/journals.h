#pragma once

#include <map>

#include "engine/executable.h"
#include "runtime/journal.h"
#include "runtime/store.h"

namespace troth::simulation {

using Journal = std::vector<runtime::Entry>;

Journal read_journal(runtime::StoreReader& store, const std::string& run);

// The entry's event or action, if it is a T.
template <class T>
const T* as(const runtime::Entry& entry) {
  if constexpr (std::is_constructible_v<engine::Event, T>) {
    return std::get_if<T>(std::get_if<engine::Event>(&entry.what));
  } else {
    return std::get_if<T>(std::get_if<engine::Action>(&entry.what));
  }
}

// The stored automata, each loaded once.
class Executables {
 public:
  std::shared_ptr<const engine::Executable> of(runtime::StoreReader& store, const runtime::RunRecord& run);

 private:
  std::map<std::pair<std::string, uint32_t>, std::shared_ptr<const engine::Executable>> loaded_;
};

}  // namespace troth::simulation
