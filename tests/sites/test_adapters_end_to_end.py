"""What the runtime and an adapter do together for a service that cannot vote or cancel by call id."""

import json
import unittest
from urllib.parse import parse_qsl

from harness import wait_until
from service_rig import PATIENCE, Services, ServiceTest


class Shop:
    """Records each request, and answers with the statuses that it is given, then 200."""

    def __init__(self):
        self.requests, self.statuses = [], {}

    def post(self, request):
        self.requests.append(request)
        waiting = self.statuses.get(request.path[-1])
        return waiting.pop(0) if waiting else 200, {"id": "o1"}

    def books(self):
        return ["/".join(request.path) for request in self.requests]


class Gate:
    """Answers once the shop has acted, so that the shop's call is pruned in flight."""

    def __init__(self, shop):
        self.shop, self.race_is_over = shop, False

    def post(self, request):
        self.race_is_over |= request.body == '["over"]'
        return 200 if self.shop.requests else 503, "gate"


UNDO = 'call.path = "/orders"\nundo.path = "/orders/{reply.id}/undo"\n'
HOLD = 'call.path = "/orders"\nconfirm.path = "/orders/{reply.id}/confirm"\n' \
       'cancel.path = "/orders/{reply.id}/cancel"\n'
ONCE = UNDO + "idempotent = false\n"
CALL = "site Shop\nShop()"
RACE = "site Shop\nsite Gate\n(x <x< (Shop() | Gate())) >> Gate(\"over\")"


class Adapters(ServiceTest):
    def setUp(self):
        super().setUp()
        self.shop = Shop()
        self.gate = Gate(self.shop)
        self.services = self.serve(Services({"shop": self.shop, "gate": self.gate}))

    def start_with(self, program, adapter, *flags):
        url = self.services.url
        toml = f'[sites.Gate]\nprotocol = "http"\nurl = "{url}/gate"\ncall.json = "{{args}}"\n' \
               f'[sites.Shop]\nprotocol = "http"\nurl = "{url}/shop"\n{adapter}'
        return self.start_run(program, toml, *flags)

    def assert_ends(self, process, status, *states):
        run = self.run_of(process)
        shops = [pledge for pledge in run["pledges"] if pledge["site"] == "Shop"]
        self.assertEqual((run["status"], *(pledge["state"] for pledge in shops)), (status, *states), run)
        self.assertEqual(run["needs_attention"], "stuck" in states)
        return shops

    def crash_in_flight(self, program, adapter):
        self.services.withhold = "shop"
        process = self.start_with(program, adapter)
        self.assertTrue(self.services.withheld.wait(PATIENCE))
        process.kill()
        process.wait()
        self.services.release.set()

    def test_what_is_not_kept_is_undone(self):
        self.assert_ends(self.start_with("site Shop\nShop().id = 0", UNDO), "committed", "revoked")
        self.assertEqual(self.shop.books(), ["orders", "orders/o1/undo"])

    def prune_in_flight(self):
        self.services.withhold = "shop"
        process = self.start_with(RACE, UNDO)
        wait_until(lambda: self.gate.race_is_over)
        self.assertEqual(self.shop.books(), ["orders"])
        return process

    def test_a_pruned_call_finishes_and_is_then_undone(self):
        process = self.prune_in_flight()
        self.services.release.set()
        self.assertEqual(self.run_of(process)["result"], "gate")
        self.assertEqual(self.shop.books(), ["orders", "orders/o1/undo"])

    def test_after_a_crash_a_pruned_call_is_repeated_and_then_undone(self):
        process = self.prune_in_flight()
        process.kill()
        process.wait()
        self.troth("resume")
        self.assertEqual(self.shop.books(), ["orders", "orders", "orders/o1/undo"])

    def test_after_a_crash_a_call_is_repeated_with_its_key(self):
        self.crash_in_flight(CALL, HOLD)
        self.assertEqual(self.troth("resume").returncode, 0)
        self.assertEqual(self.shop.books(), ["orders", "orders", "orders/o1/confirm"])
        first, second, confirm = (request.headers["Idempotency-Key"] for request in self.shop.requests)
        self.assertEqual(first, second)
        self.assertNotEqual(first, confirm)

    def test_a_lost_reply_is_stuck_if_the_site_is_not_idempotent(self):
        self.services.lose = "shop"
        (pledge,) = self.assert_ends(self.start_with(CALL, ONCE), "halted", "stuck")
        self.assertIn("check whether", pledge["reason"])
        self.assertEqual(self.shop.books(), ["orders"])

    def test_a_site_that_is_not_idempotent_is_not_called_again_after_a_crash(self):
        self.crash_in_flight(CALL, ONCE)
        done = self.troth("resume")
        self.assertIn("stuck", done.stdout + done.stderr)
        self.assertEqual(self.shop.books(), ["orders"])

    def test_a_site_that_is_not_idempotent_is_asked_again_if_it_did_nothing(self):
        self.shop.statuses["orders"] = [429]
        self.assert_ends(self.start_with(CALL, ONCE), "committed", "committed")
        self.assertEqual(self.shop.books(), ["orders", "orders"])

    def test_a_refusal_of_a_repeat_does_not_hide_the_first_attempt(self):
        self.services.lose = "shop"
        self.shop.statuses["orders"] = [200, 401]
        self.assert_ends(self.start_with(CALL, UNDO), "halted", "released")
        self.assertEqual(self.shop.books(), ["orders", "orders", "orders", "orders/o1/undo"])

    def test_a_call_that_is_never_answered_is_stuck(self):
        self.shop.statuses["orders"] = [500] * 100
        self.assert_ends(self.start_with(CALL, UNDO, "--retry-for=0s"), "halted", "stuck")

    def test_a_repeat_waits_while_the_first_attempt_is_in_progress(self):
        self.services.lose = "shop"
        self.shop.statuses["orders"] = [200, 409]
        self.assert_ends(self.start_with(CALL, UNDO), "committed", "committed")

    def test_a_late_refusal_ends_as_mixed(self):
        self.shop.statuses["confirm"] = [503, 409]
        (pledge,) = self.assert_ends(self.start_with(CALL, HOLD), "mixed", "stuck")
        self.assertIn("HTTP 409", pledge["reason"])

    def test_a_hold_too_near_its_deadline_is_cancelled(self):
        adapter = HOLD + 'ttl = "61s"\nmargin = "60990ms"'
        self.assert_ends(self.start_with(CALL + " >> timer(20)", adapter), "aborted", "released")
        self.assertEqual(self.shop.books(), ["orders", "orders/o1/cancel"])

    def test_awkward_text_reaches_the_service_as_it_is(self):
        text = "../a/b?c=1&d=\"e\"'#%41+\r\nX: Zoë 🎉"
        adapter = 'call = {path = "/{args.1}", query = {q = "{args.0}"}, form = {f = "{args.0}"}}'
        program = "site Shop\nShop(input, input) ; Shop(input, \"a?b&ü\")"
        self.assert_ends(self.start_with(program, adapter, "--input", json.dumps(text)), "committed")
        (request,) = self.shop.requests
        self.assertEqual((request.path, request.query, parse_qsl(request.body)),
                         (["a?b&ü"], {"q": text}, [("f", text)]))


if __name__ == "__main__":
    unittest.main()
