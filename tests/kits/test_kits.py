"""Each kit's example site, as a process."""

import http.client
import json
import os
import resource
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

from checking import rules, site_check

SECRET = "whsec_a2V5IG9mIHRoZSB0ZXN0"
NODE_EXAMPLE = Path(__file__).parents[2] / "kits/node/example.js"


def post(connection, path, **body):
    connection.request("POST", "/Theatre" + path, json.dumps({"run": "r", **body}))
    reply = connection.getresponse()
    return reply.status, reply.read().decode()


class KitCases:
    def setUp(self):
        self.database = self.enterContext(tempfile.TemporaryDirectory()) + "/site.db"

    def start(self, **environment):
        self.site = self.enterContext(subprocess.Popen(
            [*self.command, "0", self.database], env=os.environ | environment,
            stdout=subprocess.PIPE, text=True))
        self.addCleanup(self.site.kill)
        self.url = self.site.stdout.readline().strip()

    def connect(self):
        return self.enterContext(closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=60)))

    def test_it_passes_site_check_and_has_all_its_seats_afterwards(self):
        self.start()
        done = site_check(self.url, "--args", '["Ada"]')
        self.assertEqual((done.returncode, rules(done, "skip")), (0, ["vote-holds", "signature"]),
                         done.stdout)
        self.assertNotIn("Left at the site", done.stdout)
        connection = self.connect()
        statuses = [post(connection, "", call=f"c{seat}", args=["Ada"])[0] for seat in range(11)]
        self.assertEqual(statuses, [200] * 10 + [409])

    def test_it_checks_signatures(self):
        self.start(THEATRE_SECRET=SECRET)
        flags = "--args", '["Ada"]', "--secret-env", "KEY"
        done = site_check(self.url, *flags, KEY=SECRET)
        self.assertEqual((done.returncode, rules(done, "skip")), (0, ["vote-holds"]), done.stdout)
        done = site_check(self.url, *flags, KEY="whsec_b3RoZXI=")
        self.assertEqual(done.returncode, 2)
        self.assertIn("answered 401", done.stderr)

    def test_a_signed_run_commits_one_seat_and_releases_the_other(self):
        self.start(THEATRE_SECRET=SECRET)
        folder = Path(self.database).parent
        settings = f'[sites.Theatre]\nurl = "{self.url}"\n' + 'signing_secret = "${KEY}"\n'
        (folder / "troth.toml").write_text(settings)
        program = 'site Theatre\nMin(Theatre("Ada").price, Theatre("Bob").price + 1)'
        done = subprocess.run([os.environ["TROTH"], "run", "-", "--json"], input=program, cwd=folder,
                              env=os.environ | {"KEY": SECRET}, capture_output=True, text=True, timeout=60)
        run = json.loads(done.stdout)
        self.assertEqual((run["status"], run["result"]), ("committed", 49.9))
        self.assertEqual(sorted(pledge["state"] for pledge in run["pledges"]), ["committed", "released"])

    def test_a_vote_and_a_cancel_survive_a_kill(self):
        self.start()
        connection, ack = self.connect(), (200, '{"ack":true}')
        reply = post(connection, "", call="c", args=["Zoë \"\0"])
        self.assertIn('"price":49.90,', reply[1].replace(" ", ""))
        ids = {"call": "c", "pledge": "c", "settlement": "s"}
        self.assertEqual(post(connection, "/settle", op="commit_init", **ids), ack)
        self.assertEqual(post(connection, "/settle", op="cancel", call="late"), ack)
        self.site.kill()
        self.site.wait()
        self.start()
        connection = self.connect()
        self.assertEqual(post(connection, "", call="c", args=["Zoë \"\0"]), reply)
        self.assertEqual(post(connection, "/settle", op="commit_final", **ids), ack)
        self.assertEqual(post(connection, "", call="late", args=["Ada"])[0], 409)

    def test_a_second_process_cannot_share_the_database(self):
        self.start()
        second = subprocess.run([*self.command, "0", self.database], capture_output=True, text=True,
                                timeout=60)
        self.assertNotEqual(second.returncode, 0)
        self.assertIn("another process is using it", second.stderr)

    def test_idle_connections_neither_block_others_nor_delay_a_stop(self):
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        self.start()
        # More than select() can watch.
        connections = [self.connect() for _ in range(min(1100, most - 100))]
        for connection in connections + connections[:1] * 10:
            self.assertEqual(post(connection, "/settle", op="cancel", call="c")[0], 200)
            self.assertIsNotNone(connection.sock)
        self.site.terminate()
        self.site.wait(timeout=60)

    def test_a_long_request_is_refused_and_the_site_goes_on(self):
        self.start()
        self.assertEqual(post(self.connect(), "", call="c", args=["x" * (4 << 20)])[0], 413)
        self.assertEqual(post(self.connect(), "", call="c", args=["x" * (1 << 20)])[0], 200)


class CppKit(KitCases, unittest.TestCase):
    command = [os.environ["THEATRE"]]


class NodeKit(KitCases, unittest.TestCase):
    command = ["node", NODE_EXAMPLE]
