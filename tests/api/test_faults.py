"""Faults that users of other workflow engines have reported."""

import contextlib
import json
import sqlite3
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import wait_until
from serving import ACK, PATIENCE, ServerTest, offer


class Faults(ServerTest):
    def database(self):
        return contextlib.closing(sqlite3.connect(self.folder / "troth.db", PATIENCE, isolation_level=None))

    def test_fifty_concurrent_starts_with_one_key_make_one_run(self):
        self.serve()
        self.deploy("site Hotel\nHotel()")
        together = threading.Barrier(50)

        def start(_):
            together.wait()
            return self.ask("POST", "/v1/programs/trip/runs?wait=60", {"n": 1}, Idempotency_Key="once")

        with ThreadPoolExecutor(50) as clients:
            answers = list(clients.map(start, range(50)))
        self.assertEqual(sorted(answer.status for answer in answers), [200] * 49 + [201])
        run, = self.get("/v1/runs")["runs"]
        self.assertEqual({(one.json["id"], one.json["status"]) for one in answers},
                         {(run["id"], "committed")})
        self.assertEqual(self.sites.ops("Hotel"), ["call", "commit_init", "commit_final"])

    def test_a_timer_survives_restarts_and_fires_once(self):
        self.serve()
        self.deploy('site Hotel\ntimer(1000) >> Hotel() >> stop | Receive("end")')
        run = self.start()
        self.restart()
        wait_until(lambda: self.history(run, "replied"))
        self.restart()
        self.signal(run, "end")
        self.ended(run)
        (timer, ), (fired, ) = self.history(run, "timer_set"), self.history(run, "timer_fired")
        self.assertGreaterEqual(fired["time"], timer["due"])
        self.assertEqual(len({call["call"] for call in self.sites.heard("Hotel", "call")}), 1)

    def test_cancel_cuts_a_back_off_short_and_spares_the_revocations(self):
        self.serve()
        self.sites.rules = {("Pay", "call"): lambda call: offer(call, kind="instant"),
                            ("Hotel", "call"): lambda _: (503, {}, ("Retry-After", "300")),
                            ("Pay", "revoke_final"): lambda _: (503, {})}
        self.deploy("site Pay\nsite Hotel\nPay() >> Hotel()")
        run = self.start()
        wait_until(lambda: self.history(run, "attempt_failed"))
        self.assertEqual(self.ask("POST", f"/v1/runs/{run}/cancel?wait=60").json["status"], "cancelled")
        self.sites.first("Pay", "revoke_final")
        self.ask("POST", f"/v1/runs/{run}/cancel", status=200)
        del self.sites.rules["Pay", "revoke_final"]
        self.ended(run)
        self.assertEqual(self.states(run)["Pay"], "revoked")
        self.assertEqual(len(self.sites.heard("Hotel", "call")), 1)

    def test_a_decision_and_a_final_status_never_change(self):
        self.serve()
        answer = threading.Event()
        self.addCleanup(answer.set)
        self.sites.rules["Hotel", "commit_final"] = lambda _: answer.wait() and ACK
        self.deploy('site Hotel\nHotel() | Receive("go") | timer(hours(1))')
        run = self.start()
        self.sites.first("Hotel", "commit_final")
        self.ask("POST", f"/v1/runs/{run}/cancel", status=409)
        answer.set()
        committed = self.ended(run)
        self.assertEqual(committed["status"], "committed")
        for _ in range(2):
            self.ask("POST", f"/v1/runs/{run}/cancel", status=409)
            for rest in ("pause", "resume", "signals/go"):
                self.ask("POST", f"/v1/runs/{run}/{rest}")
            self.assertEqual(self.get(f"/v1/runs/{run}"), committed)
            self.restart()

    def test_a_new_version_leaves_runs_in_flight_alone(self):
        self.serve()
        self.deploy('Receive("go") >> "old"')
        old = self.start()
        self.deploy('site Hotel\nHotel() >> "new"')
        self.restart()
        self.signal(old, "go")
        self.assertEqual((self.outcome(old), self.ended(old)["version"]), (("committed", "old"), 1))
        self.assertEqual(self.outcome(self.start()), ("committed", "new"))

    def test_a_passing_sqlite_busy_fails_no_run(self):
        self.serve()
        locked = threading.Event()
        self.addCleanup(locked.set)
        self.sites.rules["Hotel", "call"] = lambda call: locked.wait() and offer(call)
        self.deploy("site Hotel\nHotel()")
        run = self.start()
        with self.database() as intruder:
            intruder.execute("BEGIN IMMEDIATE")
            locked.set()
            starting = self.enterContext(contextlib.closing(self.open("POST", "/v1/programs/trip/runs")))
            self.assertEqual(self.get(f"/v1/runs/{run}?wait=0.5")["status"], "running")
            self.assertEqual(self.sites.ops("Hotel"), ["call"])
            intruder.execute("ROLLBACK")
        runs = run, json.load(starting.getresponse())["id"]
        self.assertEqual([self.outcome(run) for run in runs], [("committed", 100)] * 2)

    def test_while_the_database_fails_it_answers_503_and_then_goes_on(self):
        self.serve()
        self.deploy('site Hotel\nReceive("go") >> Hotel()')
        run = self.start()
        with self.database() as intruder:
            for table, change in ("journal", "INSERT"), ("meta", "UPDATE"):
                intruder.execute(f"CREATE TRIGGER no_{table} BEFORE {change} ON {table} "
                                 "BEGIN SELECT RAISE(ABORT, 'out of order'); END")
            self.signal(run, "go", status=503, Idempotency_Key="k")
            self.ask("GET", "/readyz", status=503)
            self.assertEqual(self.ask("POST", "/v1/programs/trip/runs", status=503).headers["Retry-After"],
                             "1")
            self.assertEqual((self.get(f"/v1/runs/{run}")["status"], self.sites.messages), ("running", []))
            intruder.executescript("DROP TRIGGER no_journal; DROP TRIGGER no_meta")
        wait_until(lambda: self.ask("GET", "/readyz").status == 200)
        self.signal(run, "go", Idempotency_Key="k")
        self.assertEqual(self.outcome(run), ("committed", 100))

    def test_one_corrupt_run_does_not_stop_the_others_recovery(self):
        self.serve()
        self.sites.rules["Hotel", "call"] = lambda _: (503, {})
        self.deploy("site Flight\nsite Hotel\nFlight() >> Hotel()")
        runs = [self.start() for _ in range(3)]
        wait_until(lambda: len({call["run"] for call in self.sites.heard("Hotel")}) == 3)
        self.kill()
        corrupt = runs.pop(1)
        with self.database() as database:
            changed = database.execute("UPDATE journal SET entries = x'ffffff' WHERE run = ?", (corrupt, ))
            self.assertGreater(changed.rowcount, 0)
            database.execute("UPDATE checkpoints SET state = x'ffffff' WHERE run = ?", (corrupt, ))
        self.sites.rules.clear()
        self.launch()
        self.assertEqual([self.outcome(run) for run in runs], [("committed", 100)] * 2)
        wait_until(lambda: f"run={corrupt}" in self.log())
        self.assertNotIn(corrupt,
                         [message["run"] for message in self.sites.messages if message["op"] != "call"])
        self.assertEqual(len(self.get("/v1/pledges")["pledges"]), 5)
        self.ask("GET", f"/v1/runs/{corrupt}/history", status=500)

    def test_a_signal_sent_before_its_receive_is_not_lost(self):
        self.serve()
        self.deploy('Receive("first") >> Receive("second")')
        run = self.start()
        self.signal(run, "second", "early")
        self.restart()
        self.signal(run, "first")
        self.assertEqual(self.outcome(run), ("committed", "early"))

    def test_64_bit_ids_come_back_digit_for_digit(self):
        self.serve()
        ids = [2**53 + 1, 2**63 - 1, -2**63, 2**64 - 1]
        self.sites.rules["Hotel", "call"] = lambda call: offer(call, call["args"][0])
        self.deploy('site Hotel\n[Hotel(input), Receive("id")]')
        run = self.start(ids)
        wait_until(lambda: self.states(run))
        self.restart()
        self.signal(run, "id", ids)
        self.assertEqual(self.outcome(run), ("committed", [ids, ids]))
        self.assertEqual(self.get(f"/v1/runs/{run}/input"), ids)
        self.assertEqual(self.get("/v1/pledges")["pledges"][0]["args"], [ids])
        self.assertIn(str(2**64 - 1), self.troth("show", run).stdout)

    def test_under_overload_it_refuses_new_work_and_finishes_the_rest(self):
        self.serve("--limit=active_runs=3")
        answer = threading.Event()
        self.addCleanup(answer.set)
        self.sites.rules["Hotel", "call"] = lambda call: answer.wait() and offer(call)
        self.deploy("site Hotel\nHotel()")
        runs = [self.start() for _ in range(3)]
        refused = self.refused(429, "active_runs", "POST", "/v1/programs/trip/runs", Idempotency_Key="again")
        self.assertEqual(refused.headers["Retry-After"], "1")
        answer.set()
        self.assertEqual([self.outcome(run) for run in runs], [("committed", 100)] * 3)
        time.sleep(int(refused.headers["Retry-After"]))
        self.assertEqual(self.outcome(self.start(Idempotency_Key="again")), ("committed", 100))


if __name__ == "__main__":
    unittest.main()
