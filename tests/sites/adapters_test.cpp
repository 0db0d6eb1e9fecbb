#include "base/json.h"
#include "tests/sites/rig.h"

namespace troth::test {
namespace {

using Plain = TransportTest;
using Dtm = TransportTest;
using txn::Op;
using txn::PledgeKind;

const std::string kHttp = "[sites.S]\nurl = 'URL/v1'\nprotocol = 'http'\n";
const std::string kSaga = kHttp + R"(
  call = {path = "/labels", json = "{args.0}", silent = [410], done = [409]}
  undo = {method = "DELETE", path = "/labels/{reply.label.id}", query = {why = "{args.1}"}, done = [404]}
)";
const std::string kHold = kHttp + R"(
  pledge_id = "{reply.id}"
  margin = "1m"
  call.path = "/holds"
  confirm = {path = "/holds/{reply.id}/capture", form = {amount = "{args.0}", final = true}}
  cancel.path = "/holds/{reply.id}/void"
)";
const std::string kTcc = "[sites.S]\nurl = 'URL/stock'\nprotocol = 'dtm-tcc'\n";

TEST_F(Plain, AnArgumentArrivesAsThatTextOrIsRefused) {
  struct Case {
    std::string text, escaped;
    bool fits_a_path, fits_a_header;
  };
  const Case cases[] = {{"a/b", "a%2Fb", false, true},
                        {"a\\b", "a%5Cb", false, true},
                        {"..", "..", false, true},
                        {".", ".", false, true},
                        {"", "", false, true},
                        {"%2e%2e", "%252e%252e", true, true},
                        {"a?b#c", "a%3Fb%23c", true, true},
                        {"a&z=1+;", "a%26z%3D1%2B%3B", true, true},
                        {"@host:1", "%40host%3A1", true, true},
                        {"\",\"z\":'", "%22%2C%22z%22%3A%27", true, true},
                        {"{run}${HOME}", "%7Brun%7D%24%7BHOME%7D", true, true},
                        {"a\r\nZ: 1", "a%0D%0AZ%3A%201", false, false},
                        {" a", "%20a", true, false},
                        {"Zoë", "Zo%C3%AB", true, false}};
  server.answer(reply(200));
  for (const Case& one : cases) {
    const auto sent = [&](const std::string& place) {
      configure(kHttp + "call." + place);
      const size_t before = server.requests().size();
      const Kind kind = call("[" + json_string(one.text) + "]").kind;
      EXPECT_EQ(kind, server.requests().size() > before ? Kind::Value : Kind::Rejected);
      return kind == Kind::Value ? server.last() : FakeServer::Request{"refused", "\r\nX: refused\r\n"};
    };
    EXPECT_EQ(sent("path = '/a/{args.0}/z'").line,
              one.fits_a_path ? "POST /v1/a/" + one.escaped + "/z" : "refused");
    EXPECT_EQ(sent("headers.X = '{args.0}'").header("X"), one.fits_a_header ? one.text : "refused");
    EXPECT_EQ(sent("query = {a = '{args.0}', z = 0}").line, "POST /v1?a=" + one.escaped + "&z=0");
    EXPECT_EQ(sent("form = {a = '{args.0}', z = 0}").body, "a=" + one.escaped + "&z=0");
    EXPECT_EQ(sent("json = {a = '<{args.0}>', z = 0}").body,
              "{\"a\":" + json_string("<" + one.text + ">") + ",\"z\":0}");
  }
}

TEST_F(Plain, ValuesKeepTheirTypesAndDigits) {
  configure(kHttp + R"(
    headers = {Accept = "a/b", X = "site"}
    [sites.S.call]
    headers = {x = "own", Idempotency-Key = "{call}"}
    query = {none = "{args.2}", tag = "{args.1}"}
    json = {all = "{args}", fixed = [1.5, true, "{{$$}}"], n = "{args.0.n}"})");
  server.answer(reply(201, R"({"n": 1.10})"));
  const std::string args = R"([{"n":12345678901234567890.10},["a",2],null])";
  EXPECT_EQ(call(args).value, R"({"n":1.10})");
  EXPECT_EQ(server.last().line, "POST /v1?tag=a&tag=2");
  EXPECT_EQ(server.last().body,
            R"({"all":)" + args + R"(,"fixed":[1.5,true,"{$}"],"n":12345678901234567890.10})");
  EXPECT_EQ(server.last().header("Accept") + server.last().header("X") + server.last().header("x"), "a/bown");
  EXPECT_EQ(server.last().header("Idempotency-Key"), kRun + "-7");
  EXPECT_EQ(call("[{},[],1]").reason, "not sent: there is no {args.0.n} in the arguments");
  EXPECT_THAT(call(R"([{"n":1},[],{}])").reason, HasSubstr("{args.2} is a record"));
  server.answer(reply(200, "007", "Content-Type: text/plain\r\n"));
  EXPECT_EQ(call(args).value, "\"007\"");
  server.answer(reply(204));
  EXPECT_EQ(call(args).value, "null");
  EXPECT_FALSE(call(args).pledge);
  EXPECT_EQ(settle(Op::Cancel).kind, Kind::Ack);
}

TEST_F(Plain, AnUndoMakesAnInstantPledge) {
  configure(kSaga);
  EXPECT_FALSE(transport->policy(request.call).cancels_by_call);
  server.answer(reply(201, R"({"label":{"id":9007199254740993},"pdf":"long"})"));
  call(R"([{"to":"Oslo"},"a b"])");
  EXPECT_EQ(request.terms.kind, PledgeKind::Instant);
  EXPECT_EQ(request.terms.memo, R"({"reply.label.id":9007199254740993})");
  EXPECT_EQ(settle(Op::RevokeInit).kind, Kind::Ack);
  EXPECT_EQ(settle(Op::AbortFinal).kind, Kind::Ack);
  EXPECT_EQ(server.requests().size(), 1);
  for (const auto& [status, kind] :
       {std::pair{204, Kind::Ack}, {404, Kind::Ack}, {503, Kind::Retry}, {403, Kind::Refusal}}) {
    server.answer(reply(status));
    for (const Op op : {Op::RevokeFinal, Op::Cancel}) {
      EXPECT_EQ(settle(op).kind, kind) << status;
      EXPECT_EQ(server.last().line, "DELETE /v1/labels/9007199254740993?why=a%20b");
      EXPECT_EQ(server.last().header("Idempotency-Key"), '"' + kRun + "-7-undo\"");
    }
  }
}

TEST_F(Plain, StatusesAreConfigurable) {
  const auto outcome_for = [&](int status) {
    server.answer(reply(status, R"({"label":{"id":1}})"));
    return call("[1,2]");
  };
  configure(kSaga);
  EXPECT_EQ(outcome_for(410).kind, Kind::Silent);
  EXPECT_TRUE(outcome_for(409).pledge);
  EXPECT_EQ(outcome_for(402).kind, Kind::Rejected);
  EXPECT_TRUE(outcome_for(503).may_have_arrived);
  EXPECT_FALSE(outcome_for(429).may_have_arrived);
  configure(kHttp + "call.retry = ['4xx', 503]");
  EXPECT_EQ(outcome_for(404).kind, Kind::Retry);
  EXPECT_EQ(outcome_for(500).kind, Kind::Unreadable);
}

TEST_F(Plain, ARefusedRepeatMayHideAnAttemptThatWorked) {
  configure(kHold + "call.silent = [409, 410]");
  const std::tuple<int, Kind, Kind> meanings[] = {
      {302, Kind::Unreadable, Kind::Unreadable}, {400, Kind::Rejected, Kind::Unreadable},
      {402, Kind::Rejected, Kind::Rejected},     {404, Kind::Rejected, Kind::Unreadable},
      {409, Kind::Silent, Kind::Unreadable},     {410, Kind::Silent, Kind::Silent}};
  for (const auto& [status, of_first, of_repeat] : meanings) {
    server.script({{reply(status)}, {"", true}, {reply(status)}});
    request.is_repeat = false;
    EXPECT_EQ(call("[1]").kind, of_first) << status;
    EXPECT_EQ(call("[1]").kind, of_repeat) << status << " after the pooled connection broke";
    request.is_repeat = true;
    EXPECT_EQ(call("[1]").kind, of_repeat) << status;
  }
}

TEST_F(Plain, WhatCouldNotBeUndoneIsNotSentOrNotUsed) {
  configure(kSaga);
  EXPECT_EQ(call("[1]").kind, Kind::Rejected);
  EXPECT_THAT(server.requests(), testing::IsEmpty());
  for (const char* body : {"{}", R"({"label":{"id":".."}})", "{"}) {
    server.answer(reply(200, body));
    EXPECT_EQ(call("[1,2]").kind, Kind::Unreadable) << body;
  }
  const SiteOutcome outcome = settle(Op::Cancel);
  EXPECT_EQ(outcome.kind, Kind::Refusal);
  EXPECT_THAT(outcome.reason, HasSubstr("check whether"));
}

TEST_F(Plain, AConfirmMakesADeferredPledge) {
  configure(kHold);
  server.answer(reply(200, R"({"id":"h1"})"));
  call("[9.90]");
  EXPECT_EQ(request.terms, (txn::Terms{"h1", PledgeKind::Deferred, {}, false, {}, R"({"reply.id":"h1"})"}));
  EXPECT_EQ(settle(Op::CommitInit).kind, Kind::Ack);
  EXPECT_EQ(settle(Op::RevokeInit).kind, Kind::Refusal);
  EXPECT_EQ(server.requests().size(), 1);
  settle(Op::CommitFinal);
  EXPECT_EQ(server.last().line + " " + server.last().body,
            "POST /v1/holds/h1/capture amount=9.90&final=true");
  settle(Op::Cancel);
  EXPECT_EQ(server.last().line, "POST /v1/holds/h1/void");
}

TEST_F(Plain, TrothVotesAgainstTheDeadlineLessTheMargin) {
  const auto vote_on = [&](const std::string& until) {
    server.answer(reply(200, R"({"id":"h1","until":)" + until + "}"));
    EXPECT_EQ(call("[1]").kind, Kind::Value);
    return settle(Op::CommitInit).kind;
  };
  configure(kHold + "deadline = '{reply.until}'");
  EXPECT_EQ(vote_on(json_string(format_rfc3339(loop.now() + 3'600'000))), Kind::Ack);
  EXPECT_EQ(vote_on(std::to_string(loop.now() / 1000 + 3600)), Kind::Ack);
  EXPECT_EQ(vote_on("null"), Kind::Ack);
  EXPECT_EQ(vote_on(std::to_string(loop.now() / 1000 + 50)), Kind::Refusal);
  EXPECT_EQ(vote_on("\"tomorrow\""), Kind::Refusal);
  EXPECT_EQ(settle(Op::Cancel).kind, Kind::Ack);
  configure(kHold + "ttl = '{reply.until}'");
  EXPECT_EQ(vote_on("3600"), Kind::Ack);
  EXPECT_EQ(vote_on("50"), Kind::Refusal);
}

TEST_F(Plain, TheMemoHoldsNoSecret) {
  setenv("TEST_ACCOUNT", "account-1", 1);
  configure(kHold + "headers.X-Account = '${TEST_ACCOUNT}'");
  server.answer(reply(200, R"({"id":"account-1.5"})"));
  EXPECT_THAT(call("[1]").value, Not(HasSubstr("account-1")));
  EXPECT_THAT(request.terms.id + request.terms.memo, Not(HasSubstr("account-1")));
  settle(Op::Cancel);
  EXPECT_EQ(server.last().line, "POST /v1/holds/account-1.5/void");
}

TEST_F(Plain, AChangedSecretNeverChangesWhatIsUndone) {
  const auto with_secret = [&](const char* value) {
    setenv("TEST_ACCOUNT", value, 1);
    configure(kHold + "headers.X-Account = '${TEST_ACCOUNT}'");
  };
  server.answer(reply(200, R"({"id":"account-1.5"})"));
  with_secret("1");
  call("[1]");
  with_secret("2");
  settle(Op::Cancel);
  EXPECT_EQ(server.last().line, "POST /v1/holds/account-1.5/void");
  with_secret("account-1");
  call("[1]");
  with_secret("account-2");
  EXPECT_THAT(settle(Op::Cancel).reason, HasSubstr("has since been changed"));
  EXPECT_EQ(server.last().line, "POST /v1/holds");
}

TEST_F(Dtm, AllThreeRequestsCarryTheSameBody) {
  configure(kTcc + "confirm.path = '/confirm'");
  EXPECT_TRUE(transport->policy(request.call).cancels_by_call);
  server.answer(reply(200, R"({"dtm_result":"SUCCESS"})"));
  EXPECT_EQ(call(R"([{"sku":"a&b"}])").value, R"({"dtm_result":"SUCCESS"})");
  EXPECT_EQ(request.terms.kind, PledgeKind::Deferred);
  EXPECT_FALSE(request.terms.revocable);
  for (const Op op : {Op::CommitInit, Op::AbortFinal, Op::CommitFinal}) EXPECT_EQ(settle(op).kind, Kind::Ack);
  request.terms = {};
  EXPECT_EQ(settle(Op::Cancel).kind, Kind::Ack);
  std::vector<std::string> sent;
  for (const auto& one : server.requests()) sent.push_back(one.line + " " + one.body);
  const std::string query = "?gid=" + kRun + "&trans_type=tcc&branch_id=07&op=";
  EXPECT_THAT(sent, testing::ElementsAre("POST /stock" + query + R"(try {"sku":"a&b"})",
                                         "POST /stock/confirm" + query + R"(confirm {"sku":"a&b"})",
                                         "POST /stock" + query + R"(cancel {"sku":"a&b"})"));
}

TEST_F(Dtm, RepliesAreJudgedInDtmsOrder) {
  configure(kTcc);
  const std::tuple<int, const char*, Kind, Kind> meanings[] = {
      {425, "FAILURE", Kind::Retry, Kind::Retry},
      {409, "ONGOING", Kind::Retry, Kind::Retry},
      {409, "", Kind::Unreadable, Kind::Refusal},
      {200, "FAILURE", Kind::Unreadable, Kind::Refusal},
      {500, "FAILURE", Kind::Unreadable, Kind::Refusal},
      {200, "SUCCESS", Kind::Value, Kind::Ack},
      {204, "", Kind::Retry, Kind::Retry},
      {404, "", Kind::Retry, Kind::Retry}};
  for (const auto& [status, body, of_try, of_confirm] : meanings) {
    server.answer(reply(status, body));
    EXPECT_EQ(call().kind, of_try) << status << body;
    EXPECT_EQ(settle(Op::CommitFinal).kind, of_confirm) << status << body;
  }
}

}  // namespace
}  // namespace troth::test
