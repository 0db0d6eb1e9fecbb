"""Programs, runs, signals, late replies and child runs."""

import json
import unittest
from urllib.parse import quote, urlsplit

from harness import wait_until
from serving import ServerTest, offer, refusal

TRIP = "site Flight\nsite Hotel\nFlight(input.city) + Hotel(input.city)"
WAITS = 'site Hotel\nHotel() >> Receive("go")'
NO_RUN = "0" * 22


class Programs(ServerTest):
    def test_new_text_makes_a_new_version(self):
        self.serve()
        first = self.ask("PUT", "/v1/programs/trip", "1\n", 201)
        self.assertEqual(self.ask("PUT", "/v1/programs/trip", "1\r\n".encode("utf-16"), 200).json["version"],
                         1)
        self.assertEqual(self.deploy("2")["version"], 2)
        self.deploy("3", "other")
        self.assertEqual(self.get(first.headers["Location"])["source"], "1\n")
        self.assertEqual(self.get("/v1/programs/trip")["source"], "2")
        self.assertEqual([one["version"] for one in self.get("/v1/programs/trip/versions")["versions"]],
                         [2, 1])
        self.assertEqual([one["name"] for one in self.get("/v1/programs")["programs"]], ["other", "trip"])
        self.assertEqual(self.ask("POST", "/v1/programs/trip/runs?version=1&wait=60").json["result"], 1)
        for path in ("none", "none/versions", "trip/versions/3", "trip/versions/0", "trip/versions/x"):
            self.refused(404, "there is no", "GET", f"/v1/programs/{path}")
        self.refused(400, "name", "PUT", "/v1/programs/a%0Ab", "1")

    def test_what_cannot_run_is_refused_with_its_place(self):
        self.serve()
        (self.folder / "local.inc").write_text("val x = 1")
        for source, cause in (("1 |\n(2", "error"), ("1 |\nHotle()", "Hotle"),
                              ("\nsite Boat\nBoat()", "Boat"),
                              ('\ninclude "local.inc"\nx', "include"), (b'\n"caf\xe9"', "UTF-8")):
            found = self.refused(422, cause, "PUT", "/v1/programs/trip", source).json["diagnostics"]
            self.assertEqual((found[0]["file"], found[0]["line"]), ("trip.orc", 2))
            checked = self.ask("POST", "/v1/check?name=trip", source, 200).json
            self.assertEqual(checked, {"ok": False, "diagnostics": found})
        self.assertTrue(self.ask("POST", "/v1/check", TRIP).json["ok"])
        self.assertEqual(self.get("/v1/programs"), {"programs": []})

    def test_lines_that_curl_joined_get_a_warning(self):
        self.serve()
        answer = self.ask("PUT", "/v1/programs/trip", "1 -- or| 2", 201,
                          Content_Type="application/x-www-form-urlencoded")
        self.assertIn("--data-binary", answer.json["diagnostics"][0]["message"])


class Runs(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve()

    def test_a_trip_commits(self):
        self.deploy(TRIP)
        trace = "00-" + "ab" * 16 + "-" + "cd" * 8 + "-01"
        answer = self.ask("POST", "/v1/programs/trip/runs?wait=60", {"city": "Faro"}, 201, traceparent=trace)
        run = answer.json
        self.assertEqual((run["status"], run["result"]), ("committed", 200))
        self.assertEqual(self.get(answer.headers["Location"]), run)
        self.assertEqual(self.states(run["id"]), {"Flight": "committed", "Hotel": "committed"})
        self.assertEqual(self.get(f"/v1/runs/{run['id']}/input"), {"city": "Faro"})
        self.assertIn("ab" * 16, self.sites.first("Hotel")["headers"]["traceparent"])

    def test_bodies_are_taken_as_people_send_them(self):
        self.deploy("input")
        for body, value in ((None, {}), (" \n", {}), ('\ufeff{"a": "é"}\r\n', {"a": "é"}),
                            ("[1]".encode("utf-16"), [1]), (json.dumps("x" * 3_000_000), "x" * 3_000_000)):
            run = self.start(body, Content_Type="application/x-www-form-urlencoded")
            self.assertEqual(self.outcome(run), ("committed", value))

    def test_bad_requests_name_their_cause_and_start_nothing(self):
        self.deploy("input")
        runs = "/v1/programs/trip/runs"
        self.refused(400, "the body is not JSON: an unexpected letter (keys and strings need double quotes)"
                          " at line 1, column 2", "POST", runs, "{city: 1}")
        self.refused(400, "not text", "POST", runs, b'"\xe9"')
        self.refused(400, "nesting", "POST", runs, "[" * 100_000)
        self.refused(413, "message_bytes", "POST", runs, " " * 5_000_000)
        self.refused(415, "Content-Encoding", "POST", runs, "{}", Content_Encoding="gzip")
        self.refused(400, "seconds", "POST", runs + "?wait=-1")
        self.refused(400, "takes wait", "POST", runs + "?wiat=1")
        self.refused(400, "Idempotency-Key", "POST", runs, Idempotency_Key='""')
        self.refused(404, "none", "POST", "/v1/programs/none/runs")
        self.assertEqual(self.refused(405, "POST", "GET", runs).headers["Allow"], "POST")
        self.refused(404, "/openapi.json", "GET", "/v2")
        for query in ("status=done", "limit=0", "since=yesterday", "cursor=x", "needs_attention=1"):
            self.refused(400, query.split("=")[0], "GET", "/v1/runs?" + query)
        for run in (NO_RUN, "x"):
            for route in ("GET ", "GET ?wait=60", "GET /input", "GET /history", "GET /events", "POST /cancel",
                          "POST /pause", "POST /resume", "POST /signals/go"):
                method, rest = route.split(" ")
                self.refused(404, "run", method, f"/v1/runs/{run}{rest}")
        self.assertEqual(self.get("/v1/runs")["runs"], [])

    def test_a_key_stands_for_one_request(self):
        self.deploy("input")
        run = self.start('{"n": 1}', Idempotency_Key="k")
        again = self.ask("POST", "/v1/programs/trip/runs?wait=60", '{ "n":1 }', 200,
                         Idempotency_Key='"k"').json
        self.assertEqual((again["id"], again["status"]), (run, "committed"))
        self.ask("POST", "/v1/programs/trip/runs", {"n": 2}, 422, Idempotency_Key="k")

    def test_a_wait_ends_with_the_run_its_time_or_its_client(self):
        self.deploy(WAITS)
        run = self.ask("POST", "/v1/programs/trip/runs?wait=0.05", status=201).json
        self.assertEqual(run["status"], "running")
        leaving, staying = (self.open("GET", f"/v1/runs/{run['id']}?wait=600") for _ in range(2))
        wait_until(lambda: self.metric("http_watchers") == 2)
        leaving.close()
        wait_until(lambda: self.metric("http_watchers") == 1)
        self.signal(run["id"], "go", "now")
        self.assertEqual(json.load(staying.getresponse())["result"], "now")
        staying.close()
        self.assertEqual(self.metric("http_watchers"), 0)

    def test_lists_filter_and_page(self):
        self.deploy("input")
        self.deploy('Receive("go")', "idle")
        done = sorted((self.ended(self.start())["id"] for _ in range(5)), reverse=True)
        idle = self.get("/v1/runs/" + self.start(name="idle"))

        def ids(query):
            return [[run["id"] for run in page] for page in self.pages("/v1/runs?" + query, "runs")]

        self.assertEqual(ids("program=trip&limit=2"), [done[:2], done[2:4], done[4:]])
        self.assertEqual(ids("status=committed&limit=5"), [done])
        self.assertEqual(ids("status=running&needs_attention=false"), [[idle["id"]]])
        self.assertEqual(ids("needs_attention=true"), [[]])
        self.assertIn(idle["id"], ids("since=" + idle["created_at"].replace("Z", "+00:00"))[0])
        self.assertNotIn(idle["id"], ids("until=" + idle["created_at"])[0])
        self.assertEqual(ids("until=2001-01-01"), [[]])

    def test_signals_are_taken_once_and_in_order(self):
        self.deploy('Receive("a/é") >x> Receive("a/é") >y> [x, y]')
        run, name = self.start(), quote("a/é", safe="")
        self.signal(run, name, 1, Idempotency_Key="k")
        self.signal(run, name, 1, 200, Idempotency_Key="k")
        self.signal(run, name, 3, 422, Idempotency_Key="k")
        self.signal(run, name, 2)
        self.assertEqual(self.outcome(run), ("committed", [1, 2]))
        self.signal(run, name, 1, 200, Idempotency_Key="k")
        self.signal(run, name, 4, 409)

    def test_the_signal_named_interrupt_sets_interrupt(self):
        self.deploy('Interrupt.get() >> "stopped" | timer(hours(1)) >> "late"')
        run = self.start()
        self.signal(run, "Interrupt")
        self.assertEqual(self.outcome(run), ("committed", "stopped"))

    def test_cancel_takes_back_the_pledges(self):
        self.deploy(WAITS)
        run = self.start()
        wait_until(lambda: self.states(run))
        self.assertEqual(self.ask("POST", f"/v1/runs/{run}/cancel?wait=60", status=200).json["status"],
                         "cancelled")
        self.ask("POST", f"/v1/runs/{run}/cancel", status=200)
        self.ended(run)
        self.assertEqual((self.states(run), self.sites.ops("Hotel")),
                         ({"Hotel": "released"}, ["call", "cancel"]))

    def test_a_paused_run_stands_still_through_a_restart(self):
        self.deploy('site Hotel\nReceive("go") >> Hotel()')
        run = self.start()
        self.assertTrue(self.ask("POST", f"/v1/runs/{run}/pause", status=200).json["paused"])
        self.signal(run, "go")
        self.restart()
        self.assertEqual((self.get(f"/v1/runs/{run}?wait=0.2")["status"], self.sites.messages),
                         ("running", []))
        self.ask("POST", f"/v1/runs/{run}/resume", status=200)
        self.assertEqual(self.outcome(run), ("committed", 100))


class LateReplies(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve()
        self.sites.rules["Hotel", "call"] = lambda _: (202, {})

    def reply(self, call, body, status=200):
        return self.ask("POST", urlsplit(call["reply_to"]).path, body, status).json

    def accepted_call(self, source):
        self.deploy("site Hotel\n" + source)
        run = self.start()
        wait_until(lambda: self.history(run, "accepted"))
        return run, self.sites.first("Hotel")

    def test_a_reply_counts_once_even_after_a_restart(self):
        run, call = self.accepted_call("Hotel()")
        self.assertTrue(call["reply_to"].startswith(self.url))
        self.restart()
        self.reply(call, {"valeu": 7}, 422)
        self.reply(call, "{", 400)
        self.assertEqual(self.reply(call, offer(call, 7)[1]), {"taken": True})
        self.assertEqual(self.reply(call, offer(call, 8)[1]), {"taken": False})
        self.assertEqual(self.outcome(run), ("committed", 7))
        self.assertEqual(self.reply(call, offer(call, 9)[1]), {"taken": False})
        self.assertEqual(self.sites.ops("Hotel"), ["call", "commit_init", "commit_final"])

    def test_a_reply_may_overtake_its_202(self):
        self.sites.rules["Hotel", "call"] = lambda call: (202, self.reply(call, offer(call, 7)[1]))
        self.deploy("site Hotel\nHotel()")
        self.assertEqual(self.outcome(self.start()), ("committed", 7))

    def test_a_reply_after_pruning_is_cancelled(self):
        run, call = self.accepted_call('Hotel() | Receive("go")')
        self.signal(run, "go", "elsewhere")
        self.assertEqual(self.outcome(run), ("committed", "elsewhere"))
        self.assertEqual(self.reply(call, offer(call)[1]), {"taken": False})
        self.assertEqual(self.sites.ops("Hotel"), ["call", "cancel"])

    def test_a_reply_may_be_silence_or_an_error(self):
        run, call = self.accepted_call('Hotel(1) ; Hotel(2) ; "neither"')
        self.reply(call, {"silent": True})
        self.reply(wait_until(lambda: self.sites.heard("Hotel", "call")[1:])[0], {"error": "full"})
        self.assertEqual(self.outcome(run), ("committed", "neither"))
        self.assertIn("full", self.history(run, "call_failed")[0]["reason"])

    def test_an_address_answers_only_its_own_call(self):
        run, call = self.accepted_call("Hotel()")
        for forged in (call["reply_to"][:-1], call["reply_to"].replace(f"{run}-1", f"{run}-2")):
            self.reply({"reply_to": forged}, {"value": 1}, 404)
        self.assertNotIn(call["reply_to"].rsplit("/", 1)[1], json.dumps(self.history(run)) + self.log())


class ChildRuns(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve("--site=Stay=program:stay")
        self.sites.rules["Pay", "call"] = lambda call: offer(call, 5, "instant")
        self.deploy("site Hotel\nsite Pay\nHotel() + Pay()", "stay")

    def run_parent(self, source):
        self.deploy("site Flight\nsite Stay\n" + source)
        outcome = self.outcome(self.start())
        child, = self.get("/v1/runs?program=stay")["runs"]
        self.ended(child["id"])
        return outcome, self.states(child["id"])

    def test_a_kept_child_commits_within_its_parents_vote(self):
        self.assertEqual(self.run_parent("Flight() + Stay()"),
                         (("committed", 205), {"Hotel": "committed", "Pay": "committed"}))
        ops = [message["op"] for message in self.sites.messages if message["op"] != "call"]
        self.assertEqual(ops, ["commit_init"] * 2 + ["commit_final"] * 2)

    def test_a_child_that_is_not_kept_is_taken_back(self):
        self.assertEqual(self.run_parent("Min(Flight(), Stay())"),
                         (("committed", 100), {"Hotel": "released", "Pay": "revoked"}))

    def test_a_refusal_in_the_child_aborts_the_parent(self):
        self.sites.rules["Hotel", "commit_init"] = lambda _: refusal()
        self.assertEqual(self.run_parent("Flight() + Stay()"),
                         (("aborted", None), {"Hotel": "released", "Pay": "revoked"}))
        self.assertNotIn("commit_final", self.sites.ops("Flight"))


if __name__ == "__main__":
    unittest.main()
