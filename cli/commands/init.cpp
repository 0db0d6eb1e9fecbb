#include <cstdio>
#include <filesystem>
#include <iostream>

#include "base/text.h"
#include "cli/command.h"

namespace troth::cli {
namespace {

namespace fs = std::filesystem;

struct StarterFile {
  const char* name;
  std::string_view content;
};

constexpr StarterFile kFiles[] = {
    {"main.orc", R"orc(-- Books the cheaper of two hotels, and takes back the other's offer.

-- troth.toml says where these are.
site Harbor
site Grand

-- The run's input overrides these defaults.
val stay = {. city = "Lisbon", nights = 2, book = false .} + input

-- Both calls go out at once. Troth commits only the pledge that the result rests on.
def cheaper() =
  minBy(lambda(room) = room.price, [Harbor(stay.city, stay.nights), Grand(stay.city, stay.nights)])

if stay.book then cheaper()
else "Troth works. To book a room in " + stay.city + ", start the demo sites and set book to true."
)orc"},
    {"main.test.toml",
     R"toml(# A scenario: `troth test` runs main.orc against these replies, and calls no site.
program = "main.orc"
input = { book = true }

[sites]
Harbor = { value = { price = 190 }, delay = "2s" }
Grand = { value = { price = 280 }, pledge = "instant" }

[expect]
result = { price = 190 }
kept = ["Harbor"]
)toml"},
    {"troth.toml", R"toml(# Flags beat what this file says. Paths count from its folder.
db = "troth.db"

[site_defaults]
retry_for = "10m"
request_timeout = "30s"

# `troth demo --sites-only` serves these two.
[sites.Harbor]
url = "http://127.0.0.1:8471/Harbor"

[sites.Grand]
url = "http://127.0.0.1:8471/Grand"

# An ordinary HTTP API can be a site too:
#
# [sites.Label]
# protocol = "http"
# url = "https://shipping.example.com/v1"
# headers = { Authorization = "Bearer ${SHIPPING_KEY}" }
# call = { path = "/labels", json = { address = "{args.0}" } }
# undo = { method = "DELETE", path = "/labels/{reply.id}", done = [404] }

[server]
listen = "127.0.0.1:8470"
)toml"}};

constexpr const char* kNextSteps = R"(  troth run main.orc
  troth test
Then, with `troth demo --sites-only` running in another terminal:
  troth run main.orc --input '{"book": true}'
)";

// Writes all of the files or none. Mode "x" fails on a file or link that is there already.
void write_files(const fs::path& folder) {
  std::vector<fs::path> made;
  for (const auto& [name, content] : kFiles) {
    const fs::path path = folder / name;
    if (FILE* file = std::fopen(path.c_str(), "wx")) {
      made.push_back(path);
      const bool whole = std::fwrite(content.data(), 1, content.size(), file) == content.size();
      if (std::fclose(file) == 0 && whole) continue;
    }
    const std::error_code cause(errno, std::generic_category());
    for (std::error_code ignored; const fs::path& ours : made) fs::remove(ours, ignored);
    const std::string shown = printable(path.string());
    throw UsageError(cause == std::errc::file_exists
                         ? shown + " is there already, so nothing was written; name another folder"
                         : "cannot write " + shown + ": " + cause.message());
  }
}

int init(const Arguments& arguments) {
  const fs::path folder = arguments.value("FOLDER").value_or("");
  if (std::error_code error; !folder.empty() && !fs::create_directories(folder, error) && error) {
    throw UsageError("cannot make the folder " + printable(folder.string()) + ": " + error.message());
  }
  write_files(folder);
  std::cout << "Wrote main.orc, main.test.toml and troth.toml. "
            << (folder.empty() ? "Try it:" : "Try it in " + printable(folder.string()) + ":") << '\n'
            << kNextSteps;
  return kExitOk;
}

const Registration init_command([] {
  return Command{.name = "init",
                 .group = Command::Group::Start,
                 .summary = "Write a starter program and configuration",
                 .details = "It writes main.orc, main.test.toml and troth.toml, or nothing if one exists.",
                 .flags = {{"FOLDER", "", "Where to write them (default: here)"}},
                 .run = init};
});

}  // namespace
}  // namespace troth::cli
