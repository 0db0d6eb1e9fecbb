"""The routes behind the console: its files, a version's automata and a run's trace; and `demo --serve`."""

import json
import re
import unittest
import urllib.request

from harness import TrothTest, wait_until
from serving import ServerTest, offer

CHOICE = """site Flight
site Hotel
val best = minBy(lambda(price) = price, [Flight(), Hotel()])
val go = Receive("go") | timer(days(1))
go >> best
"""


class Drawings(ServerTest):
    def begin(self, source, *flags):
        self.serve(*flags)
        self.ask("PUT", "/v1/programs/p", source, status=201)
        self.automata = self.get("/v1/programs/p/versions/1/automata")["automata"]
        self.labels = {edge["id"]: edge["label"] for one in self.automata for edge in one["edges"]}
        self.run_path = "/v1/runs/" + self.ask("POST", "/v1/programs/p/runs", status=201).json["id"]

    def trace(self):
        return self.get(self.run_path + "/trace")

    def counts(self, trace, key):
        return {self.labels[edge["edge"]]: edge[key] for edge in trace["edges"] if edge[key]}

    def test_automata_name_their_sites_and_leave_out_the_prelude(self):
        self.begin(CHOICE)
        self.assertEqual([(one["kind"], one["name"]) for one in self.automata if one["name"]],
                         [("goal", "goal"), ("clone", "best"), ("clone", "go")])
        edges = [edge for one in self.automata for edge in one["edges"]]
        self.assertEqual({edge["site"]: edge["source"] for edge in edges if edge["site"]},
                         {"Flight": "p.orc:3:42", "Hotel": "p.orc:3:52"})
        listed = {one["id"] for one in self.automata}
        self.assertLessEqual({edge["automaton"] for edge in edges} - {None}, listed)
        self.assertTrue(all(edge["source"].startswith("p.orc:") for edge in edges))
        for version in ("0", "2", "x", "4294967297"):
            self.refused(404, "no version", "GET", f"/v1/programs/p/versions/{version}/automata")
        self.refused(404, "run", "GET", "/v1/runs/nothing/trace")

    def test_a_trace_shows_what_waits_and_then_what_the_result_rests_on(self):
        self.sites.rules["Hotel", "call"] = lambda message: offer(message, 70)
        self.begin(CHOICE)
        wait_until(lambda: {"Flight()", "Hotel()"} <= self.counts(self.trace(), "crossed").keys())
        trace = self.trace()
        waiting = self.counts(trace, "waiting")
        self.assertEqual({label.split("(")[0] for label in waiting}, {"Receive", "timer", "go"})
        self.assertEqual((trace["awaited_signals"], trace["critical_path"]), (["go"], None))
        self.assertIsNotNone(trace["next_timer"])
        self.assertEqual([it["automaton"] for it in trace["clones"] if it["open"]],
                         [it["id"] for it in self.automata if it["name"] == "go"])

        run = self.ask("POST", self.run_path + "/signals/go?wait=60", status=202).json
        trace = self.trace()
        critical = {self.labels[edge] for edge in trace["critical_path"]}
        self.assertEqual(critical & {"Flight()", "Hotel()"}, {"Hotel()"})
        self.assertEqual([label.split("(")[0] for label in self.counts(trace, "pruned")], ["timer"])
        self.assertEqual(self.counts(trace, "calls"),
                         {it["site"] + "()": [it["call"]] for it in run["pledges"]})
        self.assertEqual((trace["complete"], self.counts(trace, "waiting")), (True, {}))

    def test_what_happens_in_the_prelude_counts_for_the_call_that_led_there(self):
        self.begin('site Hotel\nmap(Hotel, [1, 2, 3]) >> metronome(days(1)) >> stop')
        wait_until(lambda: self.trace()["next_timer"])
        trace = self.trace()
        [(label, calls)] = self.counts(trace, "calls").items()
        self.assertEqual((label.split("(")[0], len(calls)), ("map", 3))
        self.assertEqual([label.split("(")[0] for label in self.counts(trace, "waiting")], ["metronome"])

    def test_a_round_that_was_cancelled_midway_is_replayed_as_far_as_it_went(self):
        self.begin('def loop() = loop()\nReceive("go") >> loop()', "--limit=round_steps=1000000000000")
        self.ask("POST", self.run_path + "/signals/go", status=202)
        self.assertEqual(self.ask("POST", self.run_path + "/cancel?wait=60").json["status"], "cancelled")
        trace = self.trace()
        self.assertEqual(self.counts(trace, "crossed")['Receive("go")'], 1)
        self.assertEqual(self.counts(trace, "waiting"), {})

    def test_a_run_that_todays_limits_would_stop_is_traced_in_part(self):
        self.begin("site Hotel\ndef count(n) = if n = 0 then Hotel() else count(n - 1)\ncount(5000)")
        self.assertEqual(self.get(self.run_path + "?wait=60")["status"], "committed")
        self.assertTrue(self.trace()["complete"])
        self.flags.append("--limit=round_steps=1000")
        self.restart()
        trace = self.trace()
        self.assertEqual((trace["complete"], trace["critical_path"]), (False, None))

    def test_the_page_and_its_files_need_no_token_and_carry_a_strict_policy(self):
        self.environment["SECRET"] = "s" * 32
        self.serve(config='[server.tokens.ops]\nrole = "read"\nsecret = "${SECRET}"')
        with urllib.request.urlopen(self.url) as page:
            policy = page.headers["Content-Security-Policy"]
            files = re.findall(r'(?:href|src)="([^"]+)"', page.read().decode())
        self.assertIn("default-src 'none'", policy)
        self.assertEqual(set(re.findall(r"'[^']+'", policy)), {"'none'", "'self'", "'script'"})
        self.assertIn("console/app.js", files)
        for name in files:
            urllib.request.urlopen(f"{self.url}/{name}").close()
        self.refused(401, "token", "GET", "/v1/runs/any/trace")


class Showroom(TrothTest):
    def test_it_serves_a_run_of_each_kind_and_stops_cleanly(self):
        demo = self.spawn("demo", "--serve", "--listen=127.0.0.1:0")
        url = re.search(r"The console is at (\S+)", demo.stdout.readline())[1]

        def get(path):
            with urllib.request.urlopen(url + path) as answer:
                return json.load(answer)

        wait_until(lambda: {(run["status"], run["needs_attention"]) for run in get("v1/runs")["runs"]} == {
            ("committed", False), ("aborted", False), ("running", False), ("aborted", True), ("mixed", True)})
        [waiting] = get("v1/runs?status=running")["runs"]
        self.assertEqual(get(f"v1/runs/{waiting['id']}/trace")["awaited_signals"], ["approval"])
        demo.terminate()
        self.assertEqual(demo.wait(60), 0)

    def test_flags_that_do_not_go_together(self):
        for flags in (["--serve", "--sites-only"], ["--serve", "--input={}"], ["--listen=127.0.0.1:0"]):
            done = self.troth("demo", *flags)
            self.assertEqual(done.returncode, 2)
            self.assertIn("--serve", done.stderr)


if __name__ == "__main__":
    unittest.main()
