// The site protocol: what is sent, and what each reply means.

#include "base/digest.h"
#include "tests/sites/rig.h"

namespace troth::test {
namespace {

using Native = TransportTest;
using txn::Op;

const std::string kIds = R"({"call":")" + kRun + R"(-7","run":")" + kRun + "\",";

std::string with_pledge(const std::string& pledge) {
  return reply(200, R"({"value":1,"pledge":)" + pledge + "}");
}

TEST_F(Native, SendsCallsAndMessagesAsTheProtocolHasThem) {
  server.answer(with_pledge(R"({"id":"p\"1","kind":"deferred"})"));
  call("[12345678901234567890,0.10]");
  EXPECT_EQ(server.last().line, "POST /s");
  EXPECT_EQ(server.last().header("Idempotency-Key"), '"' + kRun + "-7\"");
  EXPECT_EQ(server.last().header("Content-Type"), "application/json");
  EXPECT_EQ(server.last().body, kIds + R"("site":"S","args":[12345678901234567890,0.10]})");
  settle(Op::CommitInit);
  EXPECT_EQ(server.last().line, "POST /s/settle");
  EXPECT_EQ(server.last().body,
            kIds + R"("op":"commit_init","pledge":"p\"1","settlement":")" + kRun + "-s2\"}");
  request.terms = {};
  settle(Op::Cancel);
  EXPECT_EQ(server.last().body, kIds + R"("op":"cancel"})");
}

TEST_F(Native, ReadsValuesAndPledges) {
  server.answer(reply(200, R"({"value": {"n": 12345678901234567890.10}, "pledge": null})"));
  EXPECT_EQ(call().value, R"({"n":12345678901234567890.10})");
  EXPECT_FALSE(call().pledge);
  server.answer(with_pledge(
      R"({"id":"p","kind":"instant","deadline":"1970-01-01T01:00:01+01:00","pertinent":[0,2],"revocable":false})"));
  EXPECT_EQ(call().pledge, (txn::Terms{"p", txn::PledgeKind::Instant, 1000, false, {{0, 2}}}));
  server.answer(with_pledge(R"({"id":"p","kind":"deferred","ttl_ms":6e4})"));
  const Millis before = loop.now();
  const Millis deadline = call().pledge.value().deadline.value();
  EXPECT_GE(deadline, before + 60'000);
  EXPECT_LE(deadline, loop.now() + 60'000);
}

TEST_F(Native, EachStatusMeansWhatTheProtocolSays) {
  const std::tuple<int, Kind, Kind> meanings[] = {
      {200, Kind::Unreadable, Kind::Retry},   {201, Kind::Unreadable, Kind::Refusal},
      {202, Kind::Unreadable, Kind::Refusal}, {204, Kind::Silent, Kind::Refusal},
      {307, Kind::Rejected, Kind::Refusal},   {404, Kind::Rejected, Kind::Refusal},
      {409, Kind::Rejected, Kind::Refusal},   {408, Kind::Retry, Kind::Retry},
      {425, Kind::Retry, Kind::Retry},        {429, Kind::Retry, Kind::Retry},
      {500, Kind::Retry, Kind::Retry},        {599, Kind::Retry, Kind::Retry}};
  for (const auto& [status, of_call, of_message] : meanings) {
    server.answer(reply(status, "", "Location: /elsewhere\r\n"));
    EXPECT_EQ(call().kind, of_call) << status;
    EXPECT_EQ(settle(Op::CommitFinal).kind, of_message) << status;
  }
  EXPECT_EQ(server.requests().size(), 2 * std::size(meanings));
}

TEST_F(Native, ARejectedRepeatLeavesTheOutcomeUnknown) {
  request.is_repeat = true;
  server.answer(reply(401));
  EXPECT_EQ(call().kind, Kind::Unreadable);
  configure("sites.S.url = 'URL'\nlimits.message_bytes = 1");
  EXPECT_EQ(call().kind, Kind::Unreadable);
}

TEST_F(Native, AResendAfterAPooledConnectionBrokeIsARepeat) {
  server.script({{reply(401)}, {"", true}, {reply(401)}});
  EXPECT_EQ(call().kind, Kind::Rejected);
  EXPECT_EQ(call().kind, Kind::Unreadable);
}

TEST_F(Native, OnlyAReadableAckDecides) {
  server.answer(reply(200, R"({ "ack": true })"));
  EXPECT_EQ(settle(Op::CommitInit).kind, Kind::Ack);
  server.answer(reply(200, R"({"ack":false,"reason":"sold\nout"})"));
  EXPECT_EQ(settle(Op::CommitInit).kind, Kind::Refusal);
  EXPECT_EQ(settle(Op::CommitInit).reason, "sold\\nout");
  for (const std::string& bytes :
       {reply(200, R"({"ack":"true"})"), reply(200, "{"), std::string("hello\r\n\r\n")}) {
    server.answer(bytes);
    EXPECT_EQ(settle(Op::CommitInit).kind, Kind::Retry) << bytes;
  }
}

TEST_F(Native, AnUnreadableReplyNamesItsFault) {
  configure("sites.S.url = 'URL'\nlimits = {message_bytes = 1000, nesting = 5}");
  const std::pair<std::string, const char*> faults[] = {
      {reply(200, R"({"value": )"), "it ends too early"},
      {reply(200, "[1]"), "\"value\""},
      {with_pledge(R"({"kind":"instant"})"), "needs an id"},
      {with_pledge(R"({"id":"p","kind":"unknown"})"), "kind must be"},
      {with_pledge(R"({"id":"p","kind":"instant","deadline":"soon"})"), "RFC 3339"},
      {with_pledge(R"({"id":"p","kind":"instant","pertinent":[-1]})"), "pertinent"},
      {with_pledge(R"({"id":"p","kind":"instant","revocable":"no"})"), "revocable"},
      {reply(200, R"({"value":[[[[[[1]]]]]]})"), "limit nesting"},
      {reply(200, std::string(1001, ' ')), "limit message_bytes"},
      {"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nfffffff\r\n", "limit message_bytes"},
      {"HTTP/1.1 200 OK\r\n\r\n" + std::string(1001, ' '), "limit message_bytes"},
      {"HTTP/1.1 200 OK\r\nX: " + std::string(100'000, 'x'), "not valid HTTP"},
      {"SSH-2.0\r\n\r\n", "not valid HTTP"},
      {reply(202), "`troth serve`"}};
  for (const auto& [bytes, fault] : faults) {
    server.answer(bytes);
    const SiteOutcome outcome = call();
    EXPECT_EQ(outcome.kind, Kind::Unreadable) << fault;
    EXPECT_THAT(outcome.reason, HasSubstr(fault));
  }
  const SiteOutcome outcome = call("[\"" + std::string(1000, 'x') + "\"]");
  EXPECT_EQ(outcome.kind, Kind::Rejected);
  EXPECT_THAT(outcome.reason, HasSubstr("limit message_bytes"));
}

TEST_F(Native, ASiteMayReplyLater) {
  reply_to = [](const std::string& id) { return "http://localhost/" + id; };
  server.answer(reply(202));
  EXPECT_EQ(call().kind, Kind::Accepted);
  EXPECT_THAT(server.last().body, HasSubstr(R"("reply_to":"http://localhost/)" + kRun + "-7\""));
  EXPECT_EQ(transport->read_late_reply(R"({"value": [1]})").value, "[1]");
  EXPECT_EQ(transport->read_late_reply("{}").kind, Kind::Unreadable);
}

TEST_F(Native, ObeysRetryAfterInEachForm) {
  const auto wait_for = [&](const std::string& header) {
    server.answer(reply(503, "", "Retry-After: " + header + "\r\n"));
    return call().retry_after;
  };
  EXPECT_EQ(wait_for("3"), 3000);
  EXPECT_EQ(wait_for("99999999999999999999"), 86'400'000);
  EXPECT_EQ(wait_for("soon"), 0);
  EXPECT_EQ(wait_for("Sun, 06 Nov 1994 08:49:37 GMT"), 0);
  for (const char* form : {"%a, %d %b %Y %T GMT", "%A, %d-%b-%y %T GMT", "%a %b %e %T %Y"}) {
    const time_t in_an_hour = loop.now() / 1000 + 3600;
    char date[64];
    strftime(date, sizeof date, form, gmtime(&in_an_hour));
    EXPECT_THAT(wait_for(date), testing::AllOf(testing::Gt(3'000'000), testing::Le(3'600'000))) << date;
  }
}

TEST_F(Native, ARunIsATraceAndEachCallASpan) {
  server.answer(reply(204));
  const auto sent = [&] { return call(), server.last().header("traceparent"); };
  const std::string first = sent();
  EXPECT_THAT(first, testing::MatchesRegex("00-[0-9a-f]{32}-[0-9a-f]{16}-01"));
  EXPECT_EQ(sent(), first);
  request.traceparent = "00-" + std::string(20, 'a') + "\r\nX-Evil: 12-" + std::string(16, 'b') + "-01";
  EXPECT_EQ(sent(), first);
  request.call.number = 8;
  EXPECT_EQ(sent().substr(0, 36), first.substr(0, 36));
  EXPECT_NE(sent(), first);
  request.traceparent = "00-" + std::string(32, 'a') + "-" + std::string(16, 'b') + "-00";
  EXPECT_THAT(sent(), testing::MatchesRegex("00-a{32}-[0-9a-f]{16}-00"));
}

TEST_F(Native, SignsEachMessageUnderAnIdOfItsOwn) {
  setenv("TEST_SIGNING", ("whsec_" + to_base64("the key")).c_str(), 1);
  configure("sites.S = {url = 'URL', signing_secret = '${TEST_SIGNING}'}");
  server.answer(reply(204));
  call();
  for (const Op op : {Op::CommitInit, Op::CommitFinal, Op::Cancel}) settle(op);
  std::set<std::string> ids;
  for (const auto& sent : server.requests()) {
    const std::string content =
        sent.header("webhook-id") + "." + sent.header("webhook-timestamp") + "." + sent.body;
    EXPECT_EQ(sent.header("webhook-signature"), "v1," + to_base64(hmac_sha256("the key", content)));
    EXPECT_NEAR(std::stod(sent.header("webhook-timestamp")), static_cast<double>(loop.now()) / 1000, 600);
    ids.insert(sent.header("webhook-id"));
  }
  EXPECT_EQ(ids.size(), 4);
}

TEST_F(Native, ASecretThatASiteEchoesIsBlankedOut) {
  setenv("TEST_KEY", "hush/hush+1", 1);
  configure("sites.S = {url = 'URL', headers = {Authorization = 'Bearer ${TEST_KEY}'}}");
  server.answer(reply(401, "bad hush/hush+1, hush\\/hush+1 or hush%2Fhush%2B1\n"));
  EXPECT_EQ(call().reason, "HTTP 401: bad [secret], [secret] or [secret]");
  EXPECT_EQ(server.last().header("Authorization"), "Bearer hush/hush+1");
  server.answer(reply(500, std::string(195, '.') + "hush/hush+1" + std::string(9999, '.')));
  EXPECT_EQ(call().reason, "HTTP 500: " + std::string(195, '.') + "[secr...");
  server.answer(
      reply(200, R"({"value":["\u0068ush/hush+1"],"pledge":{"id":"p-hush/hush+1","kind":"instant"}})"));
  EXPECT_EQ(call().value, R"(["[secret]"])");
  EXPECT_THAT(request.terms.id + request.terms.memo, Not(HasSubstr("hush")));
  settle(Op::RevokeInit);
  EXPECT_THAT(server.last().body, HasSubstr(R"("pledge":"p-hush/hush+1")"));
}

TEST_F(Native, SoIsOneEchoedAsANumberAndTheReplyAddress) {
  setenv("TEST_KEY", "12345678", 1);
  configure("sites.S = {url = 'URL', headers = {X-Pin = '${TEST_KEY}'}}");
  server.answer(reply(200, R"({"value":[12345678,1234567]})"));
  EXPECT_EQ(call().value, R"(["[secret]",1234567])");
  const std::string address = R"(\/v1\/replies\/)" + kRun + R"(-7\/)";
  server.answer(reply(503, address + std::string(32, 'e')));
  EXPECT_THAT(call().reason, testing::EndsWith("/[secret]"));
}

}  // namespace
}  // namespace troth::test
