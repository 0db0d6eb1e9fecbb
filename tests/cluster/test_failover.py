"""PostgreSQL fails over to a synchronous standby under running nodes."""

import unittest

from harness import wait_until
from nodes import await_balance
from nodes_test import WAITER, NodesTest
from postgres import Postgres, Standby
from scripted_sites import Sites


class FailoverTest(NodesTest):
    def setUp(self):
        super().setUp()
        self.primary = self.enterContext(Postgres())
        self.standby = self.enterContext(Standby(self.primary))
        wait_until(lambda: self.on_primary("SELECT sync_state FROM pg_stat_replication") == "sync")
        self.sites = self.enterContext(Sites({"Hotel": {"value": 70, "ttl_ms": 3_600_000}}))
        self.database = self.standby.url_of_both()
        self.nodes = self.cluster(2)
        self.deploy(self.nodes[0], WAITER)

    def on_primary(self, statement):
        return self.primary.sql(self.primary.url(), statement)

    def start_and_hold(self, node):
        run = self.start(node)["id"]
        wait_until(lambda: node.ask("GET", f"/v1/runs/{run}")[1]["pledges"])
        return run

    def assert_sound(self, runs):
        self.assertEqual((self.sites.labels("committed"), self.sites.breaches), (["Hotel"] * runs, []))
        self.assertEqual(len(self.sites.calls), runs)
        audit = self.troth("audit", "--verify", "--db", self.database)
        self.assertEqual(audit.returncode, 0, audit.stdout + audit.stderr)

    def test_a_decision_that_the_sites_have_heard_survives(self):
        waiting, decided = (self.start_and_hold(node) for node in self.nodes)
        self.sites.scripts["Hotel"].ignore = ["commit_final"]
        self.nodes[0].ask("POST", f"/v1/runs/{decided}/signals/go", '"before"')
        wait_until(lambda: "commit_final" in self.sites.calls[f"{decided}-1"].messages)
        self.primary.stop()
        self.standby.promote()
        await_balance(self.nodes)
        self.assertEqual(self.nodes[0].ask("POST", f"/v1/runs/{decided}/cancel")[0], 409)
        self.sites.scripts["Hotel"].ignore = []
        self.assertEqual(self.nodes[0].ask("GET", f"/v1/runs/{decided}?wait=60")[1]["result"], [70, "before"])
        self.finish(self.nodes[1], waiting, "after")
        self.assert_sound(2)

    def test_what_only_the_primary_has_is_neither_sent_nor_shown(self):
        run = self.start_and_hold(self.nodes[0])
        self.standby.stop()
        self.assertEqual(self.nodes[0].ask("POST", f"/v1/runs/{run}/signals/go", '"lost"')[0], 503)
        for node in self.nodes:
            wait_until(lambda: not node.is_ready())
        # A session that ends while it waits for the standby leaves its commit visible.
        self.on_primary("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
        for node in self.nodes:
            self.assertEqual(node.ask("GET", f"/v1/runs/{run}")[0], 503)
        self.primary.stop()
        self.assertEqual(self.sites.calls[f"{run}-1"].messages, ["call"])
        self.standby.start()
        self.standby.promote()
        await_balance(self.nodes)
        self.finish(self.nodes[1], run, "again")
        self.assert_sound(1)


if __name__ == "__main__":
    unittest.main()
