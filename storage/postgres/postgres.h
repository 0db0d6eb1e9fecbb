#pragma once

#include "storage/open.h"

namespace troth::storage::postgres {

// As in storage/open.h.
Served open_for_serving(const std::string& url);
Moved move_from_sqlite(const std::string& path, const std::string& url);

}  // namespace troth::storage::postgres
