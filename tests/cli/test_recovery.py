"""`troth run` is killed in each phase, and `troth resume` finishes it."""

import sqlite3
import threading
import unittest
from contextlib import closing

from harness import TrothTest, exact_json, wait_until
from scripted_sites import Sites

PROGRAM = """site First site Loser site Second
val first = Min(First(), Loser())
first >> Println("waiting") >> timer(input.wait) >> first + Second()
"""
SCRIPTS = {"First": {"value": 1}, "Loser": {"value": 9, "kind": "instant"}, "Second": {"value": 2}}


class GatedSites(Sites):
    """Holds the first such message unanswered, after it has taken effect."""

    def __init__(self, site, op):
        super().__init__(SCRIPTS)
        self.gate, self.reached, self.opened = (site, op), threading.Event(), threading.Event()

    def answer(self, name, body):
        reply = super().answer(name, body)
        if (name, body.get("op", "call")) == self.gate and not self.reached.is_set():
            self.reached.set()
            self.opened.wait(60)
        return reply


class Recovery(TrothTest):
    def start(self, sites, wait=0):
        self.write("trip.orc", PROGRAM)
        return self.spawn("run", "trip.orc", "--input", f'{{"wait": {wait}}}', *sites.flags())

    def finish(self, process, sites, calls_to_second):
        process.kill()
        process.wait()
        sites.opened.set()
        done = self.troth("resume", "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        run = exact_json(done.stdout)
        self.assertEqual((run["status"], run["result"], run["cleanup_pending"]), ("committed", 3, 0))
        self.assertEqual(sites.breaches, [])
        self.assertEqual((sites.labels("committed"), sites.labels("revoked")), (["First", "Second"], ["Loser"]))
        # One id for each call, and no answered call is repeated.
        calls = sorted((call.label, call.messages.count("call")) for call in sites.calls.values())
        self.assertEqual(calls, [("First", 1), ("Loser", 1), ("Second", calls_to_second)])
        self.assertEqual(len(sites.decisions), 1)

    def kill_at(self, site, op, calls_to_second=1):
        with GatedSites(site, op) as sites:
            process = self.start(sites)
            self.assertTrue(sites.reached.wait(60))
            self.finish(process, sites, calls_to_second)
            return {call.label: call.messages for call in sites.calls.values()}

    def test_while_a_call_is_in_flight(self):
        self.kill_at("Second", "call", calls_to_second=2)

    def test_during_a_timer(self):
        with GatedSites(None, None) as sites:
            process = self.start(sites, wait=3000)
            self.assertIn("waiting\n", iter(process.stdout.readline, ""))
            self.assertEqual(len(sites.calls), 2)
            self.finish(process, sites, 1)

    def test_during_the_vote(self):
        self.assertEqual(self.kill_at("First", "commit_init")["First"].count("commit_init"), 2)

    def test_between_the_decision_and_the_finals(self):
        messages = self.kill_at("First", "commit_final")
        self.assertEqual(messages["First"], ["call", "commit_init", "commit_final", "commit_final"])

    def test_an_interrupt_stops_it_and_says_how_to_go_on(self):
        with GatedSites(None, None) as sites:
            process = self.start(sites, wait=3000)
            self.assertIn("waiting\n", iter(process.stdout.readline, ""))
            process.terminate()
            self.assertIn("troth resume", process.stdout.read())
            self.assertEqual(process.wait(), 1)
            self.finish(process, sites, 1)

    def test_a_run_with_an_unbound_site_holds_up_no_other(self):
        with GatedSites(None, None) as sites:
            self.write("other.toml", "".join(f'[sites.{name}]\nurl = "http://127.0.0.1:{sites.server_port}/{name}"\n'
                                             for name in SCRIPTS))
            self.write("trip.orc", PROGRAM)
            for binding in (sites.flags(), ["--config", "other.toml"]):
                process = self.spawn("run", "trip.orc", "--input", '{"wait": 3000}', *binding)
                self.assertIn("waiting\n", iter(process.stdout.readline, ""))
                process.kill()
                process.wait()
            done = self.troth("resume", "--json")
            self.assertEqual((done.returncode, exact_json(done.stdout)["status"]), (1, "committed"))
            self.assertIn("is left as it is", done.stderr)
            self.assertEqual(self.troth("resume", "--config", "other.toml").returncode, 0)

    def test_a_queued_call_that_may_go_only_once_is_sent_after_a_crash(self):
        with GatedSites("First", "call") as sites:
            self.write("troth.toml", f'[sites.First]\nurl = "http://127.0.0.1:{sites.server_port}/First"\n'
                                     'protocol = "http"\nidempotent = false\nconcurrency = 1\n'
                                     'call.json = { call = "{call}", run = "r", args = [] }\n')
            self.write("two.orc", "site First\n(First(1).value ; 0) + (First(2).value ; 0)"
                                  " | timer(1000) >> Println(0) >> stop")
            process = self.spawn("run", "two.orc")
            self.assertTrue(sites.reached.wait(60))
            self.assertIn("0\n", iter(process.stdout.readline, ""))
            process.kill()
            process.wait()
            sites.opened.set()
            self.assertEqual(exact_json(self.troth("resume", "--json").stdout)["result"], 1)
            self.assertEqual([call.messages.count("call") for call in sites.calls.values()], [1, 1])

    def test_a_damaged_run_sends_nothing_and_the_others_go_on(self):
        with GatedSites(None, None) as sites:
            for _ in range(2):
                process = self.start(sites, wait=3000)
                with closing(sqlite3.connect(self.folder / "troth.db")) as db:
                    self.assertIn("waiting\n", iter(process.stdout.readline, ""))
                    wait_until(lambda: not db.execute("SELECT 1 FROM runs WHERE wake_at = 0").fetchall())
                process.kill()
                process.wait()
            with closing(sqlite3.connect(self.folder / "troth.db")) as db, db:
                damaged, sound = (row[0] for row in db.execute("SELECT id FROM runs ORDER BY id"))
                db.execute("UPDATE checkpoints SET state = state || x'00' WHERE run = ?", [damaged])
            done = self.troth("resume", "--json")
            runs = {run["id"]: run for run in map(exact_json, done.stdout.splitlines())}
            self.assertEqual((done.returncode, runs[sound]["status"]), (1, "committed"))
            self.assertTrue(runs[damaged]["needs_attention"])
            self.assertIn("checkpoint is damaged", runs[damaged]["error"])
            self.assertEqual([call.messages for call in sites.calls.values() if call.run == damaged], [["call"]] * 2)


if __name__ == "__main__":
    unittest.main()
