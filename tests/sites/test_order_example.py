"""examples/order under `troth serve`."""

import http.client
import json
import socket
import unittest
from unittest import mock

from harness import wait_until
from service_rig import EXAMPLE, PATIENCE, Services, ServiceTest

import cards
import services

FULL_SHELVES = {"kettle": 10, "teapot": 3}


class OrderExample(ServiceTest):
    def setUp(self):
        super().setUp()
        self.services = self.serve(Services(services.all_services()))
        self.enterContext(mock.patch.dict("os.environ", CARD_API_KEY=cards.API_KEY))

    def start_server(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        paths = {"Stock": "warehouse", "Card": "cards", "Label": "labels"}
        self.server = self.start("serve", f"--config={EXAMPLE}/troth.toml", f"--listen=127.0.0.1:{self.port}",
                                 *(f"--site={site}={self.services.url}/{paths[site]}" for site in paths))
        wait_until(self.is_up)

    def is_up(self):
        if self.server.poll() is not None:
            self.fail(self.finish(self.server).stderr)
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def api(self, method, path, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        self.addCleanup(connection.close)
        connection.request(method, "/v1" + path, body)
        reply = connection.getresponse()
        text = reply.read()
        self.assertLess(reply.status, 300, text)
        return json.loads(text or "null")

    def order(self, **order):
        self.start_server()
        self.api("PUT", "/programs/order", (EXAMPLE / "order.orc").read_bytes())
        self.run_path = "/runs/" + self.api("POST", "/programs/order/runs", json.dumps(order))["id"]

    def approve(self, approved=True):
        self.api("POST", self.run_path + "/signals/approval", json.dumps({"approved": approved}))

    def crash_before_the_reply_of(self, service, **order):
        self.services.withhold = service
        self.order(**order)
        self.assertTrue(self.services.withheld.wait(PATIENCE))
        self.server.kill()
        self.server.wait()
        self.services.release.set()
        self.start_server()

    def ending(self, status):
        def settled():
            run = self.api("GET", self.run_path + "?wait=5")
            return run["status"] not in ("running", "settling") and run["cleanup_pending"] == 0 and run

        run = wait_until(settled)
        self.assertEqual((run["status"], run["needs_attention"]), (status, False), run)
        return run

    def assert_fulfilled_once(self):
        run = self.ending("committed")
        self.assertEqual(run["result"], {"payment": "auth_1", "tracking": "TRK000001"})
        self.assertEqual(self.services.books(), {
            "warehouse": {"available": {"kettle": 9, "teapot": 3}, "orders": ["shipped"]},
            "cards": ["49.90 captured"], "labels": ["bought"]})

    def assert_undone(self, *, cards, labels):
        self.ending("halted")
        self.assertEqual(self.services.books(), {
            "warehouse": {"available": FULL_SHELVES, "orders": ["cancelled"]},
            "cards": cards, "labels": labels})

    def test_an_approved_order_commits_and_stores_no_secret(self):
        self.order()
        self.approve()
        self.assert_fulfilled_once()
        self.server.terminate()
        self.assertNotIn(cards.API_KEY, self.finish(self.server).stderr)
        self.assertNotIn(cards.API_KEY.encode(), b"".join(f.read_bytes() for f in self.folder.iterdir()))

    def test_a_refused_card_undoes_it(self):
        self.order(card=cards.DECLINED_CARD)
        self.assert_undone(cards=[], labels=[])

    def test_a_refused_try_is_cancelled(self):
        self.order(sku="teapot", count=4)
        self.assert_undone(cards=[], labels=[])

    def test_a_rejection_undoes_it(self):
        self.order()
        self.approve(False)
        self.assert_undone(cards=["49.90 voided"], labels=["refunded"])

    def test_a_time_out_undoes_it(self):
        self.order(patience=50)
        self.assert_undone(cards=["49.90 voided"], labels=["refunded"])

    def test_it_is_undone_after_a_crash_between_the_reserve_and_its_reply(self):
        self.crash_before_the_reply_of("warehouse", patience=50)
        self.assert_undone(cards=["49.90 voided"], labels=["refunded"])

    def test_a_crash_before_the_cards_reply_charges_once(self):
        self.crash_before_the_reply_of("cards")
        self.approve()
        self.assert_fulfilled_once()

    def test_the_carrier_keeps_the_site_protocol(self):
        done = self.troth("site-check", self.services.url + "/labels", '--args=["1 Quay Street"]')
        self.assertEqual(done.returncode, 0, done.stdout)


if __name__ == "__main__":
    unittest.main()
