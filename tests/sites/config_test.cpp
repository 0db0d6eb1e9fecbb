#include "tests/sites/rig.h"

namespace troth::test {
namespace {

std::string error_of(const std::string& toml, const Flags& flags = {}, bool serving = false) {
  try {
    load(toml, flags, serving);
    return "no error";
  } catch (const cli::UsageError& error) {
    return error.what();
  }
}

const std::string kWhole = R"(
db = "data/runs.db"
limits = {run_memory = "1 GiB", nesting = 50}
site_defaults = {retry_for = "1h", concurrency = 8}

[sites.Hotel]
url = "http://localhost:1/hotel"
retry_for = "2h"
rate = 0.5

[sites.Leg]
program = "leg"

[server]
listen = "[::1]:80"
public_url = "https://localhost/troth/"
allow_urls = ["http://localhost:2/a"]
allowed_hosts = ["Troth.Example"]
log_format = "json"
retention = "30d"
tokens.ops = {role = "admin", secret = "${TEST_TOKEN}"}
)";

TEST(Config, ReadsTheWholeFile) {
  setenv("TEST_TOKEN", "t0ken\n", 1);
  const cli::Config config = load(kWhole, {}, true);
  EXPECT_EQ(config.db, config.file.substr(0, config.file.rfind('/')) + "/data/runs.db");
  EXPECT_EQ(config.limits.run_memory, 1 << 30);
  EXPECT_EQ(config.limits.nesting, 50);
  const runtime::SitePolicy& hotel = config.transport.sites.at("Hotel").policy;
  EXPECT_EQ(std::tuple(hotel.retry_for, hotel.concurrency, hotel.rate), std::tuple(7'200'000, 8, 0.5));
  EXPECT_EQ(config.transport.defaults.policy.retry_for, 3'600'000);
  EXPECT_EQ(config.transport.sites.at("Leg").policy.program, "leg");
  const cli::ServerSettings& server = config.server;
  EXPECT_EQ(std::tuple(server.host, server.port), std::tuple("::1", 80));
  EXPECT_EQ(server.public_url, "https://localhost/troth");
  EXPECT_EQ(server.allowed_hosts.at(0), "troth.example");
  EXPECT_EQ(server.log_format, cli::ServerSettings::LogFormat::Json);
  EXPECT_EQ(server.retention, Millis{30} * 86'400'000);
  EXPECT_EQ(std::tuple(server.tokens.at(0).role, server.tokens.at(0).secret),
            std::tuple(cli::TokenSettings::Role::Admin, "t0ken"));
  EXPECT_EQ(config.transport.allow_urls, server.allow_urls);
  EXPECT_FALSE(load(kWhole).transport.allow_urls);
  EXPECT_FALSE(load("").server.retention);
}

TEST(Config, FlagsBeatTheFile) {
  const cli::Config config = load(kWhole, {{"--db", {"other.db"}},
                                           {"--limit", {"nesting=9"}},
                                           {"--retry-for", {"3s"}},
                                           {"--listen", {"localhost:0"}},
                                           {"--site", {"Hotel=program:h", "Leg=http://localhost:3/?a=b"}}});
  EXPECT_EQ(config.db, "other.db");
  EXPECT_EQ(config.limits.nesting, 9);
  EXPECT_EQ(config.server.port, 0);
  const auto& sites = config.transport.sites;
  EXPECT_EQ(sites.at("Hotel").policy.program, "h");
  EXPECT_EQ(std::tuple(sites.at("Leg").policy.program, sites.at("Leg").url),
            std::tuple("", "http://localhost:3/?a=b"));
  EXPECT_EQ(sites.at("Leg").policy.retry_for, 3000);
}

TEST(Config, OnlyThoseWhoUseASecretNeedIt) {
  unsetenv("TEST_TOKEN");
  EXPECT_EQ(error_of(kWhole), "no error");
  EXPECT_THAT(error_of(kWhole, {}, true),
              HasSubstr(":21: server.tokens.ops.secret needs the environment variable TEST_TOKEN"));
  const std::string toml = "sites.S = {url = 'http://localhost', headers.X = '${TEST_TOKEN}'}";
  EXPECT_THAT(http::site_problem(load(toml).transport, "S", "").value_or(""), HasSubstr("TEST_TOKEN"));
  EXPECT_THAT(error_of(toml, {}, true), HasSubstr("TEST_TOKEN"));
  setenv("TEST_TOKEN", "hush\r\nX: 1", 1);
  EXPECT_THAT(error_of(toml, {}, true), testing::AllOf(HasSubstr("not printable"), Not(HasSubstr("hush"))));
}

TEST(Config, ReadsFilesAsPeopleSaveThem) {
  const std::string windows = "[limits]\r\n\tnesting\t= 7";
  std::string utf16 = "\xff\xfe";
  for (const char c : windows) utf16 += {c, '\0'};
  for (const std::string& toml : {windows, "\xef\xbb\xbf" + windows, utf16})
    EXPECT_EQ(load(toml).limits.nesting, 7);
}

TEST(Config, AMistakeIsNamedWithItsPlace) {
  const std::string http = "[sites.S]\nprotocol = 'http'\n";
  std::string deep = "a";
  for (int i = 0; i < 100'000; ++i) deep += ".a";
  const std::pair<std::string, const char*> mistakes[] = {
      {"\n[sites.S]\nretry_fro = '1s'",
       "troth.toml:3: sites.S.retry_fro is not a known key; did you mean retry_for?"},
      {"[site.S]", ":1: site is not a known key; did you mean sites?"},
      {"limits.nestin = 1", "did you mean nesting?"},
      {"limits.nesting = 1001", "from 1 to 1000"},
      {"limits.run_memory = '9999999999999GiB'", "must be a whole number"},
      {"db = “a.db”", ":1:6: "},
      {"db = “a.db”", "a curly quote"},
      {"# caf\xe9\n", "troth.toml:1:6: "},
      {deep + " = 1", "nesting"},
      {deep.substr(0, 1001) + " = 1", "limit nesting"},
      {"db = 1", "must be text"},
      {"sites = 1", "must be a table"},
      {"sites.S.retry_for = 10", "a duration with a unit"},
      {"sites.S.request_timeout = '0s'", "longer than zero"},
      {"sites.S.rate = nan", "finite"},
      {"sites.S.url = 'localhost:80'", "must start with http://"},
      {"sites.S = {url = 'http://localhost', program = 'p'}", "both a url and a program"},
      {"sites.S.headers.Host = 'a'", "only Troth may set"},
      {"sites.S.headers.'a b' = 'a'", "not a valid name"},
      {"sites.S.signing_secret = 'whsec_aaaa'", "must come from the environment"},
      {"site_defaults.headers.X = 'a'", "not a known key"},
      {"sites.S.undo.path = '/a'", "needs protocol"},
      {"sites.S.protocol = 'htp'", "did you mean http?"},
      {http, "needs a [sites.S.call] table"},
      {http + "call.path = '/{arg.0}'", ":3: sites.S.call.path cannot be read: {arg.0} is not known"},
      {http + "call.path = '/{reply.id}'", "cannot use {reply.id}"},
      {http + "call.path = '{args.0}'", "must start with /"},
      {http + "call.path = '/a?b={args.0}'", "must not hold a query"},
      {http + "call = {method = 'GET', json = 1}", "has no body"},
      {http + "call = {}\ncancel = {}", "needs a confirm"},
      {http + "call = {}\nconfirm = {}\nttl = '1s'", "longer than the margin"},
      {"server.listen = '8080'", "HOST:PORT"},
      {"server.tls_key = 'k'", "needs both"},
      {"server.tokens.a = {role = 'root', secret = '${A}'}", "cannot be 'root'"},
      {"server.allow_urls = ['http://localhost/?a']", "must not have a query"}};
  for (const auto& [toml, complaint] : mistakes) EXPECT_THAT(error_of(toml), HasSubstr(complaint));
  EXPECT_THAT(error_of("", {{"--site", {"http://localhost/?a=b"}}}), HasSubstr("NAME=URL"));
  EXPECT_THAT(error_of("", {{"--site", {"S=nowhere"}}}), HasSubstr("--site S is not a usable URL"));
  EXPECT_THAT(error_of("", {{"--limit", {"nestin=1"}}}), HasSubstr("did you mean nesting?"));
  EXPECT_THROW(cli::load_config(cli::Arguments(Flags{{"--config", {"absent.toml"}}})), cli::UsageError);
}

}  // namespace
}  // namespace troth::test
