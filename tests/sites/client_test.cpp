// Connections, framing, and which URL a call goes to.

#include "base/files.h"
#include "http/sites/url.h"
#include "tests/sites/rig.h"

namespace troth::test {
namespace {

using Client = TransportTest;
using Binding = TransportTest;

const std::string kOne = reply(200, R"({"value":1})");
const std::string kOnce = "[sites.S]\nurl = 'URL'\nprotocol = 'http'\nidempotent = false\ncall = {}\n";

TEST_F(Client, ReadsEveryFramingWholeOrAByteAtATime) {
  const std::vector<FakeServer::Answer> answers = {
      {kOne},
      {"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" + kOne},
      {"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4;x=y\r\n{\"va\r\n7\r\nlue\":1}\r\n0\r\n\r\n"},
      {"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nb\r\n{\"value\":1}\r\n0\r\nAfter: all\r\n\r\n"},
      {"HTTP/1.0 200 OK\r\n\r\n{\"value\":1}", true}};
  for (const bool bytewise : {false, true}) {
    for (FakeServer::Answer answer : answers) {
      answer.bytewise = bytewise;
      server.script({answer});
      const SiteOutcome outcome = call();
      EXPECT_EQ(outcome.value, "1") << answer.bytes << outcome.reason;
    }
  }
  run_until([&] { return server.closed == 2; });
  EXPECT_EQ(server.requests().size(), 10);
}

TEST_F(Client, CarriesLargeBodiesBothWays) {
  const std::string large = "\"" + std::string(4'000'000, 'x') + "\"";
  server.answer(reply(200, "{\"value\":" + large + "}"));
  for (int i = 0; i < 2; ++i) EXPECT_TRUE(call("[" + large + "]").value == large);
  EXPECT_TRUE(server.last().body.ends_with(large + "]}"));
}

TEST_F(Client, KeepsOneConnectionUntilItHasLainIdle) {
  server.answer(kOne);
  for (int i = 0; i < 5; ++i) EXPECT_EQ(call().kind, Kind::Value);
  run_until([&] { return server.opened == 1; });
  configure("sites.S = {url = 'URL', idle_timeout = '30ms'}");
  call();
  run_until([&] { return server.closed == 2; });
}

TEST_F(Client, ADeadPooledConnectionCostsNoBackOff) {
  server.script({{kOne}, {"", true}, {kOne}});
  call();
  EXPECT_EQ(call().kind, Kind::Value);
  EXPECT_EQ(server.requests().size(), 3);
}

TEST_F(Client, ARequestThatIsNotIdempotentGoesOnceOnAConnectionOfItsOwn) {
  configure(kOnce + "[sites.T]\nurl = 'URL'");
  server.script({{kOne}, {"", true}, {kOne}});
  send({.run = kRun, .call = {.number = 1, .site = "T", .args = "[]"}});
  const SiteOutcome outcome = call();
  EXPECT_EQ(outcome.kind, Kind::Retry);
  EXPECT_TRUE(outcome.may_have_arrived);
  EXPECT_EQ(server.requests().size(), 2);
  run_until([&] { return server.opened == 2; });
}

TEST_F(Client, BytesAfterAReplyAreNotTakenForTheNext) {
  server.script({{kOne + reply(200, R"({"value":2})")}, {reply(200, R"({"value":3})")}});
  EXPECT_EQ(call().value, "1");
  EXPECT_EQ(call().value, "3");
}

TEST_F(Client, ACutOffOrLateReplyIsRetried) {
  server.script({{kOne.substr(0, kOne.size() - 1), true}});
  EXPECT_THAT(call().reason, HasSubstr("it closed the connection"));
  configure("sites.S = {url = 'URL', request_timeout = '300ms'}");
  server.answer("");
  const SiteOutcome outcome = call();
  EXPECT_EQ(outcome.kind, Kind::Retry);
  EXPECT_THAT(outcome.reason, HasSubstr("timed out after 300ms"));
}

TEST_F(Client, ARefusedConnectionCannotHaveArrived) {
  configure("sites.S.url = '" + FakeServer().url() + "/private?key=1'");
  const SiteOutcome outcome = call();
  EXPECT_EQ(outcome.kind, Kind::Retry);
  EXPECT_FALSE(outcome.may_have_arrived);
  EXPECT_THAT(outcome.reason,
              testing::MatchesRegex("cannot connect to 127.0.0.1:[0-9]+: Connection refused"));
}

TEST_F(Client, LooksUpNames) {
  configure("sites.S.url = 'http://LocalHost:" + std::to_string(server.port) + "'");
  server.answer(kOne);
  EXPECT_EQ(call().value, "1");
  EXPECT_EQ(server.last().header("Host"), "localhost:" + std::to_string(server.port));
}

TEST_F(Client, AnAbandonedRequestIsNeverAnswered) {
  configure();
  const auto never = [](const SiteOutcome&) { ADD_FAILURE(); };
  const auto ticket = transport->send(request, never);
  run_until([&] { return server.requests().size() == 1; });
  transport->abandon(ticket);
  transport->abandon(transport->send({.run = kRun, .call = {.site = "Unbound"}}, never));
  run_until([&] { return server.closed == 1; });
  transport->send({.run = kRun, .call = {.site = "Unbound"}}, never);
  transport->send(request, never);
  transport.reset();
  loop.after(20, [&] { loop.stop(); });
  loop.run();
}

TEST_F(Client, ABadCaFileIsFoundAtOnce) {
  EXPECT_THROW(configure("site_defaults.ca_file = 'absent.pem'"), FileError);
}

TEST_F(Binding, TheFlagBeatsTheRunsBindingWhichBeatsTheFileWhichBeatsTheProgram) {
  server.answer(kOne);
  const auto reached = [&] { return call(), server.last().line + " " + server.last().header("X-Key"); };
  request.call.url = server.url() + "/program";
  configure("");
  EXPECT_EQ(reached(), "POST /program ");
  const std::string toml = "sites.S = {url = 'URL/file', headers = {X-Key = 'k'}}";
  configure(toml);
  EXPECT_EQ(reached(), "POST /file k");
  request.bound_url = server.url() + "/run";
  EXPECT_EQ(reached(), "POST /run k");
  configure(toml, {{"--site", {"S=" + server.url() + "/flag"}}});
  EXPECT_EQ(reached(), "POST /flag k");
  request.call.found_at_run_time = true;
  EXPECT_EQ(reached(), "POST /program ");
}

TEST_F(Binding, AnUnboundSiteWaitsForTheOperator) {
  configure("");
  const SiteOutcome outcome = call();
  EXPECT_EQ(outcome.kind, Kind::Retry);
  EXPECT_FALSE(outcome.may_have_arrived);
  EXPECT_THAT(outcome.reason, HasSubstr("site S is not bound: give --site S=URL"));
  EXPECT_EQ(settle(txn::Op::CommitFinal).kind, Kind::Retry);
}

TEST_F(Binding, UnderServeProgramsReachOnlyWhatIsAllowed) {
  configure("server.allow_urls = ['URL/open']\nsites.T = {url = 'URL/t', headers = {X-Key = 'k'}}", {}, true);
  server.answer(kOne);
  for (const bool at_run_time : {false, true}) {
    request.call.found_at_run_time = at_run_time;
    for (const char* path : {"/t", "/open", "/open/a?b", "/%6fpen/a", "/x/../open/"}) {
      request.call.url = server.url() + path;
      EXPECT_EQ(call().kind, Kind::Value) << path;
      EXPECT_EQ(server.last().header("X-Key"), "");
    }
    for (const char* path :
         {"/", "/t/x", "/t?x", "/opener", "/open/../x", "/open/%2e%2E/x", "/open/..%2fx", "/open%2Fx",
          "/open/..;/x", "/open/a%5C..", "@127.0.0.1/open", "/open/\r\nX: y"}) {
      request.call.url = server.url() + path;
      EXPECT_EQ(call().kind, Kind::Rejected) << path;
    }
  }
  EXPECT_EQ(server.requests().size(), 10);
}

TEST(SiteProblem, SaysWhyADeclarationCannotBeCalled) {
  const std::string toml = R"(
    sites.Hotel.url = "http://localhost:1/h"
    sites.Child.program = "other"
    sites.Keyed.headers.X-Key = "k")";
  const auto problem = [&](bool serving, const std::string& name, const std::string& url) {
    return http::site_problem(load(toml, {}, serving).transport, name, url).value_or("none");
  };
  EXPECT_EQ(problem(true, "Hotel", "http://localhost:2"), "none");
  EXPECT_EQ(problem(true, "Child", ""), "none");
  EXPECT_EQ(problem(true, "Other", "HTTP://LOCALHOST:1/h"), "none");
  EXPECT_EQ(problem(false, "Keyed", "http://localhost:2"), "none");
  EXPECT_THAT(problem(false, "Hotle", ""), HasSubstr("there is a site Hotel"));
  EXPECT_THAT(problem(true, "Other", "https://localhost:1/h"), HasSubstr("allow_urls"));
  EXPECT_THAT(problem(true, "Keyed", "http://localhost:1/h"), HasSubstr("may not choose its URL"));
  EXPECT_THAT(problem(false, "Other", "http://me:pw@localhost"),
              testing::AllOf(HasSubstr("password"), Not(HasSubstr("pw"))));
}

TEST(EventLoop, RunsAgainAfterStoppingWithNothingLeftToDo) {
  http::EventLoop loop;
  int turns = 0;
  for (int i = 0; i < 3; ++i) {
    loop.post([&] { ++turns, loop.stop(); });
    loop.run();
  }
  EXPECT_EQ(turns, 3);
}

TEST(Url, IsNormalised) {
  const http::Url url = http::parse_url("HTTPS://[0:0::1]:443/a/./b/../%7ec%2f/?q=%2F");
  EXPECT_EQ(url.authority(), "[::1]");
  EXPECT_EQ(url.target(), "/a/~c%2F/?q=%2F");
  EXPECT_EQ(url.target("/settle", "x=1"), "/a/~c%2F/settle?q=%2F&x=1");
  EXPECT_EQ(http::parse_url("http://a").target("/settle"), "/settle");
  EXPECT_EQ(http::parse_url("http://a/../..").target(), "/");
  try {
    EXPECT_EQ(http::parse_url("http://127.0.0.1.example/").host, "127.0.0.1.example");
  } catch (const http::UrlError& error) {
    // Boost 1.81 cannot read a name that starts as an address does. It must not pass for that address.
    EXPECT_STREQ(error.what(), "its host or port is malformed");
  }
  for (const char* bad : {"", "http", "a:80", "ftp://a", "http://", "http://a:0", "http://a:65536",
                          "http://a:99999999999", "http://a b", "http://%61", "http://a/%zz", "http://a/#b",
                          "http://a:80./b", "http://a:80x", "http://[::1]x/"}) {
    EXPECT_THROW(http::parse_url(bad), http::UrlError) << bad;
  }
}

}  // namespace
}  // namespace troth::test
