"""Several servers on PostgreSQL, as their clients and operators see them."""

import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

from harness import wait_until
from nodes import await_balance
from nodes_test import WAITER, NodesTest
from postgres import Postgres
from scripted_sites import Sites


class ClusterTest(NodesTest):
    @classmethod
    def setUpClass(cls):
        cls.postgres = cls.enterClassContext(Postgres())

    def setUp(self):
        super().setUp()
        self.database = self.postgres.new_database()
        self.sites = self.enterContext(Sites({"Hotel": {"value": 70}, "Down": {"ignore": ["call"]}}))
        self.clients = self.enterContext(ThreadPoolExecutor(16))

    def test_any_node_answers_for_any_run(self):
        a, b, c = self.cluster(3)
        self.deploy(c, WAITER)
        run = self.start(a)["id"]
        waiting = self.clients.submit(b.ask, "GET", f"/v1/runs/{run}?wait=600")
        streaming = self.clients.submit(c.ask, "GET", f"/v1/runs/{run}/events")
        wait_until(lambda: b.metric("http_watchers") and c.metric("http_watchers"))
        self.assertTrue(self.expect(200, b, "POST", f"/v1/runs/{run}/pause")["paused"])
        self.assertFalse(self.expect(200, c, "POST", f"/v1/runs/{run}/resume")["paused"])
        self.finish(b, run, "nul \0 é😀" * 50_000)
        self.assertEqual(waiting.result()[1]["status"], "committed")
        self.assertIn("event: end", streaming.result()[1])
        self.expect(409, b, "POST", f"/v1/runs/{run}/cancel")
        other = self.start(a)["id"]
        cancelled = self.expect(200, c, "POST", f"/v1/runs/{other}/cancel?wait=60")
        self.assertEqual(cancelled["status"], "cancelled")
        for node in (a, b, c):
            self.expect(404, node, "POST", f"/v1/runs/{'0' * 22}/cancel")
            self.expect(404, node, "POST", "/v1/programs/none/runs", None, "key")
            self.assertEqual(len(self.expect(200, node, "GET", "/v1/runs")["runs"]), 2)
        self.assertEqual([node.stop() for node in (a, b, c)], [0, 0, 0])

    def test_a_late_reply_is_taken_once_by_any_node(self):
        calls = []
        self.sites.answer = lambda _, call: calls.append(call) or (202, {})
        a, b = self.cluster(2)
        self.deploy(a, "site Hotel\nHotel()")
        run = self.start(a)["id"]
        path = urlsplit(wait_until(lambda: calls)[0]["reply_to"]).path
        taken = [self.expect(200, node, "POST", path, {"value": 2**70})["taken"] for node in (b, b, a)]
        self.assertEqual(taken, [True, False, False])
        self.assertEqual(self.expect(200, b, "GET", f"/v1/runs/{run}?wait=60")["result"], 2**70)

    def test_a_key_makes_one_run_through_every_node(self):
        nodes = self.cluster(3)
        self.deploy(nodes[0], "1")
        request = "POST", "/v1/programs/trip/runs?wait=60"
        answers = list(self.clients.map(lambda n: nodes[n % 3].ask(*request, {}, "one"), range(48)))
        self.assertEqual(sorted(status for status, _ in answers), [200] * 47 + [201])
        self.assertEqual(len({(run["id"], run["status"]) for _, run in answers}), 1)
        for node in nodes:
            self.expect(422, node, *request, {"other": 1}, "one")

    def test_a_new_version_is_at_once_the_latest_everywhere(self):
        nodes = self.cluster(2)
        for version in range(1, 9):
            self.deploy(nodes[version % 2], str(version))
            for node in nodes:
                for key in (None, f"{node.port}-{version}"):
                    self.assertEqual(self.start(node, "?wait=60", key)["result"], version)

    def test_parents_and_children_move_when_nodes_come_and_go(self):
        flag = "--site=Child=program:child"
        a, = self.cluster(1, flag)
        self.deploy(a, "site Hotel\nHotel()", "child")
        self.deploy(a, WAITER.replace("Hotel", "Child"))
        runs = [self.start(a)["id"] for _ in range(20)]
        b = self.node(flag)
        while len(runs) < 400 and b.metric("partitions_held") < 32:
            runs.append(self.start(a, key=str(len(runs)))["id"])
        await_balance([a, b])
        self.assertEqual(a.metric("store_failures_total"), 0)
        list(self.clients.map(lambda run: self.finish(a, run), runs[:10]))
        waiting = [self.clients.submit(b.ask, "GET", f"/v1/runs/{run}?wait=600") for run in runs[10:18]]
        self.assertEqual(a.stop(), 0)
        list(self.clients.map(lambda run: self.finish(b, run), runs[10:]))
        self.assertEqual({one.result()[1]["status"] for one in waiting}, {"committed"})
        self.assertEqual(self.sites.labels("held", "committed"), ["Hotel"] * len(runs))
        self.assertEqual(self.sites.breaches, [])

    def test_calls_that_may_go_only_once_survive_a_join(self):
        heard, answering = [], threading.Event()
        self.sites.answer = lambda _, call: heard.append(call["call"]) or answering.wait(60) and (200, 1)
        self.write("troth.toml", f'[sites.Once]\nurl = "http://127.0.0.1:{self.sites.server_port}/Once"\n'
                                 'protocol = "http"\nidempotent = false\nconcurrency = 8\ncall.json.call = "{call}"\n')
        a, = self.cluster(1)
        self.deploy(a, "site Once\nOnce() >> Once()")
        runs = [self.start(a)["id"] for _ in range(20)]
        b = self.node()
        wait_until(lambda: a.metric("partitions_held") == 32)
        answering.set()
        self.assertEqual([self.expect(200, b, "GET", f"/v1/runs/{run}?wait=60")["result"] for run in runs], [1] * 20)
        self.assertEqual((len(heard), len(set(heard))), (40, 40))

    def test_a_frozen_node_sends_nothing_when_it_thaws(self):
        a, b = self.cluster(2)
        self.deploy(a, 'site Down\nDown() | Receive("go")')
        run = self.start(a)["id"]
        # Its next retry is then due in about 2 s: after the pause, and before its lease ends.
        wait_until(lambda: a.metric("site_retries_total") >= 5)
        sent = a.metric("site_requests_total")
        a.pause()
        self.expect(202, b, "POST", f"/v1/runs/{run}/signals/go?wait=60", "5")
        wait_until(lambda: self.expect(200, b, "GET", f"/v1/runs/{run}")["cleanup_pending"] == 0)
        a.go_on()
        await_balance([a, b])
        self.assertEqual(a.metric("site_requests_total"), sent)

    def test_a_request_that_nobody_took_is_never_applied(self):
        a, b = self.cluster(2)
        self.deploy(a, WAITER)
        run = self.start(a)["id"]
        # Its holder keeps its lease, and reads no mail.
        a.pause()
        self.postgres.sql(self.database, "UPDATE troth.leases SET expires = now() + '1 day'")
        refusal = self.expect(503, b, "POST", f"/v1/runs/{run}/signals/go", '"late"')
        self.assertIn("nothing was done", refusal["detail"])
        a.go_on()
        await_balance([a, b])
        self.finish(b, run)

    def test_nodes_wait_for_the_database_and_send_nothing(self):
        nodes = self.cluster(2)
        self.deploy(nodes[0], 'site Down\nDown() | Receive("go")')
        run = self.start(nodes[0])["id"]
        wait_until(lambda: self.sites.calls)
        self.postgres.stop()
        try:
            for node in nodes:
                wait_until(lambda: not node.is_ready())
                self.expect(200, node, "GET", "/healthz")
                self.expect(503, node, "GET", f"/v1/runs/{run}")
                self.expect(503, node, "POST", f"/v1/runs/{run}/cancel")
                self.expect(503, node, "POST", "/v1/programs/trip/runs")
            sent = [node.metric("site_requests_total") for node in nodes]
            time.sleep(1)
            self.assertEqual([node.metric("site_requests_total") for node in nodes], sent)
        finally:
            self.postgres.start()
        await_balance(nodes)
        ended = self.expect(202, nodes[1], "POST", f"/v1/runs/{run}/signals/go?wait=60", "5")
        self.assertEqual(ended["result"], 5)

    def test_a_schedule_starts_one_run_and_stays_deleted(self):
        nodes = self.cluster(3)
        self.deploy(nodes[0], "1")
        self.expect(201, nodes[0], "PUT", "/v1/schedules/yearly", {"program": "trip", "cron": "0 0 1 1 *"})
        nodes.pop(0).kill()
        # As if every node had been down since long before the last New Year.
        self.postgres.sql(self.database, """UPDATE troth.schedules SET progress = convert_to(
            jsonb_set(convert_from(progress, 'UTF8')::jsonb, '{after}', '0')::text, 'UTF8')""")
        run = wait_until(lambda: self.expect(200, nodes[0], "GET", "/v1/schedules/yearly")["last_run"])
        self.expect(204, nodes[1], "DELETE", "/v1/schedules/yearly")
        time.sleep(2.5)
        self.assertEqual([one["id"] for one in self.expect(200, nodes[0], "GET", "/v1/runs")["runs"]], [run])
        self.expect(404, nodes[0], "GET", "/v1/schedules/yearly")

    def test_retention_works_on_every_node_together(self):
        self.write("troth.toml", '[server]\nretention = "1s"\n')
        nodes = self.cluster(2)
        self.deploy(nodes[0], WAITER)
        runs = [self.start(node)["id"] for node in nodes * 3]
        for run in runs[1:]:
            self.finish(nodes[0], run)
        wait_until(lambda: [one["id"] for one in nodes[1].ask("GET", "/v1/runs")[1]["runs"]] == runs[:1])

    def test_migrate_moves_runs_in_flight(self):
        old = self.node(database="troth.db")
        wait_until(old.is_ready)
        self.deploy(old, WAITER)
        run = self.start(old, key="kept")["id"]
        wait_until(lambda: self.sites.labels("held"))
        command = "migrate", "--from", "troth.db", "--to", self.database
        self.assertIn("in use", self.troth(*command).stderr)
        old.kill()
        moved = self.troth(*command)
        self.assertIn("runs: 1 (1 unfinished)", moved.stdout, moved.stderr)
        self.assertNotIn(Postgres.PASSWORD, moved.stdout)
        self.assertIn("was moved to", self.troth("resume").stderr)
        a, b = self.cluster(2)
        self.assertEqual(self.expect(200, a, "POST", "/v1/programs/trip/runs", None, "kept")["id"], run)
        self.finish(b, run)
        self.assertEqual(self.sites.labels("held", "committed"), ["Hotel"])
        self.assertIn("faults: 0", self.troth("audit", "--verify", "--db", self.database).stdout)

    def test_local_commands_work_or_say_what_to_do(self):
        self.write("trip.orc", "site Hotel\nHotel()")

        def check(status, words, *command):
            done = self.troth(*command, "--db", self.database)
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertIn(words, done.stdout + done.stderr)
            self.assertNotIn(Postgres.PASSWORD, done.stdout + done.stderr)

        check(0, "committed", "run", "trip.orc", *self.sites.flags())
        check(0, "Nothing to resume", "resume")
        check(2, "pg_dump", "backup", "copy.db")
        check(2, "not expected", "resume", self.database)
        self.cluster(1)
        check(2, "troth start", "run", "trip.orc", *self.sites.flags())
        check(0, "runs: 1,", "audit", "--verify")


if __name__ == "__main__":
    unittest.main()
