#include "storage/postgres/address.h"

#include <libpq-fe.h>
#include <unistd.h>

#include <memory>
#include <random>

#include "runtime/store.h"

namespace troth::storage::postgres {
namespace {

// Within the 63 bytes that PostgreSQL keeps.
std::string make_node_name() {
  char host[256] = {};
  gethostname(host, sizeof host - 1);
  return "troth " + std::string(host).substr(0, 36) + " " + std::to_string(getpid()) + " " +
         std::to_string(std::random_device()());
}

}  // namespace

Address::Address(std::string given) : url(std::move(given)), node(make_node_name()) {
  // libpq's own complaints quote the URL.
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  const auto part = [&](std::string_view keyword) -> std::string {
    for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
      if (option->keyword == keyword && option->val != nullptr) return option->val;
    }
    return "";
  };
  // With a bare @ or / in it, or & for ?, part of a password is read as one of these, and would be logged.
  if (!options || (part("host") + part("port") + part("dbname")).find_first_of("@=") != std::string::npos ||
      part("port").find_first_not_of("0123456789,") != std::string::npos) {
    throw runtime::StoreError(
        "the database's URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/NAME?OPTION=VALUE with "
        "options that libpq knows; in a password, write @ as %40, / as %2F and % as %25");
  }
  const std::string user = part("user");
  const std::string port = part("port");
  shown = "postgresql://" + (user.empty() ? "" : user + "@") + part("host") +
          (port.empty() ? "" : ":" + port) + "/" + part("dbname");
}

}  // namespace troth::storage::postgres
