import base64
import hmac
import json
import os
import signal
import socket
import subprocess
import unittest

from checking import rules, site_check
from faulty_site import FaultySite

SECRET = "whsec_" + base64.b64encode(b"key").decode()


class SiteCheck(unittest.TestCase):
    def test_a_right_site_passes_and_is_left_with_nothing(self):
        for kind, skipped in ("deferred", []), ("instant", ["commit-final"]):
            with self.subTest(kind), FaultySite(kind=kind, busy=2) as site:
                done = site_check(site.url)
                self.assertEqual(done.returncode, 0, done.stdout)
                self.assertEqual(rules(done, "skip"), skipped + ["vote-holds", "signature"])
                self.assertEqual(site.outstanding(), [])

    def test_each_mistake_is_named_by_its_rule(self):
        for fault, broken in {
            "books every repeat": ["repeated-call", "concurrent-calls", "commit-final"],
            "forgets an early cancel": ["cancel-first"],
            "forgets an abort": ["late-vote"],
            "any abort ends every vote": ["late-abort"],
            "refuses a repeated final": ["commit-final", "revoke-final"],
        }.items():
            with self.subTest(fault), FaultySite(fault) as site:
                done = site_check(site.url)
                # Whether the race shows a forgotten cancel depends on who wins it.
                named = [name for name in rules(done, "FAIL") if name != "cancel-race"]
                self.assertEqual((done.returncode, named), (1, broken), done.stdout)
                self.assertEqual(site.outstanding(), [])

    def test_a_report_shows_the_messages(self):
        with FaultySite("forgets an abort") as site:
            self.assertRegex(site_check(site.url).stdout,
                             r'acknowledged a vote that came after its abort.*\n +call -> 200 .*\n'
                             r' +abort_final s1 -> 200 {"ack": true}\n'
                             r' +commit_init s1 -> 200 {"ack": true}\n')

    def test_a_vote_must_hold_off_expiry(self):
        with FaultySite("expires after its vote", ttl_ms=3000) as site:
            done = site_check(site.url)
            self.assertEqual(rules(done, "FAIL"), ["vote-holds"], done.stdout)

    def test_a_malformed_pledge_ends_the_check(self):
        for field, value in {"kind": "soon", "id": 7, "deadline": "noon", "pertinent": [-1]}.items():
            with self.subTest(field), FaultySite(**{field: value}) as site:
                done = site_check(site.url)
                self.assertEqual((done.returncode, rules(done, "FAIL")), (1, ["call-reply"]))
                self.assertEqual(rules(done, "ok"), [])
                self.assertRegex(done.stdout, f"unreadable reply: the pledge[^:]* {field} ")
                self.assertEqual(site.outstanding(), [])

    def test_what_cannot_be_taken_back_is_done_once_at_most(self):
        for kind, left in ("deferred", 0), ("instant", 1):
            with self.subTest(kind), FaultySite(kind=kind, revocable=False) as site:
                done = site_check(site.url)
                self.assertEqual((done.returncode, len(site.outstanding())), (0, left), done.stdout)
                self.assertEqual(done.stdout.count("Left at the site"), left)

    def test_an_interrupted_check_cleans_up(self):
        with FaultySite(ttl_ms=600_000) as site:
            command = [os.environ["TROTH"], "site-check", site.url, "--wait", "1h"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as check:
                next(line for line in check.stdout if "revoke-final" in line)
                check.send_signal(signal.SIGINT)
                self.assertEqual(check.wait(timeout=60), 1)
            self.assertEqual(site.outstanding(), [])

    def test_requests_are_signed_and_carry_their_arguments_exactly(self):
        with FaultySite() as site:
            done = site_check(site.url + "/?a=%20b", "--args", "[0.10, 18446744073709551617]",
                              "--name", "Inn", "--header", "Authorization: Bearer t",
                              "--secret-env", "KEY", KEY=SECRET)
            self.assertEqual(rules(done, "FAIL"), ["signature"])
        (path, headers, body), (settle_path, *_) = site.requests[:2]
        self.assertEqual((path, settle_path), ("/site/?a=%20b", "/site/settle?a=%20b"))
        self.assertIn(b'"site":"Inn","args":[0.10,18446744073709551617]', body)
        self.assertEqual(headers["Authorization"], "Bearer t")
        self.assertEqual(headers["Idempotency-Key"], f'"{json.loads(body)["call"]}"')
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        self.assertEqual(headers["webhook-signature"],
                         "v1," + base64.b64encode(hmac.digest(b"key", signed, "sha256")).decode())

    def test_bad_usage_gets_one_message_before_any_call(self):
        with FaultySite() as site, socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            for words, message in [
                ([site.url, "--args", "{}"], "JSON array"),
                ([site.url, "--args", "['a']"], "single quote"),
                ([site.url, "--header", "A: b\r\nC: d"], "one line"),
                ([site.url, "--secret-env", "TROTH_TEST_UNSET"], "is not set"),
                ([site.url, "--secret-env", "TROTH"], "whsec_ followed by"),
                ([site.url, "--secret-env", SECRET], "not the secret"),
                ([site.url.removeprefix("http://")], "must start with http"),
                ([f"http://127.0.0.1:{deaf.getsockname()[1]}", "--timeout", "50ms"], "no connection"),
            ]:
                with self.subTest(message):
                    done = site_check(*words)
                    self.assertEqual((done.returncode, done.stderr.count("\n")), (2, 1))
                    self.assertIn(message, done.stderr)
            self.assertEqual(site.requests, [])
