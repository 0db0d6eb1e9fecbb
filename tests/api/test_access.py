"""Tokens, foreign pages, TLS, what programs may reach, and secrets."""

import json
import re
import subprocess
import unittest
from urllib.parse import urlsplit

import openapi
from harness import wait_until
from serving import ServerTest, offer, refusal

ROLES = ["read", "run", "admin"]
TOKENS = "".join(f'[server.tokens.{role}-bot]\nrole = "{role}"\nsecret = "${{{role.upper()}_TOKEN}}"\n'
                 for role in ROLES)


def secret_of(role):
    return f"{role}-3f9c1e7a5b2d4680"


class WithTokens(ServerTest):
    def setUp(self):
        super().setUp()
        self.environment |= {f"{role.upper()}_TOKEN": secret_of(role) for role in ROLES}
        self.token = secret_of("admin")

    def test_every_route_needs_the_role_that_is_documented(self):
        self.serve(config=TOKENS)
        for method, pattern, operation in openapi.operations():
            needed = ROLES.index(operation["security"][0]["token"][0]) if operation["security"] else None
            for rank, self.token in enumerate([None, "wrong", *map(secret_of, ROLES)], -2):
                status = self.ask(method, re.sub(r"\{\w+\}", "x", pattern)).status
                wanted = None if needed is None or rank >= needed else 401 if rank < 0 else 403
                self.assertEqual(status if status in (401, 403, 405) else None, wanted,
                                 (method, pattern, rank))

    def test_acts_are_recorded_with_the_tokens_name(self):
        self.serve(config=TOKENS)
        self.sites.rules = {("Hotel", "call"): lambda _: (202, {}), ("Hotel", "cancel"): lambda _: refusal()}
        self.deploy('site Hotel\nHotel() >> Receive("never")')
        self.token = secret_of("run")
        self.assertEqual(self.get("/v1/whoami"), {"name": "run-bot", "role": "run", "authenticated": True})
        run = self.start(Host="troth.example.com", Origin="https://console.example.com")
        call = self.sites.first("Hotel")
        self.ask("POST", urlsplit(call["reply_to"]).path, offer(call)[1], 200, Authorization="")
        self.ask("POST", f"/v1/runs/{run}/cancel", status=200)
        wait_until(lambda: self.states(run) == {"Hotel": "stuck"})
        resolve = "resolve", call["call"], "released", "--note=by phone"
        self.assertIn("TROTH_TOKEN", self.troth(*resolve, status=1).stderr)
        self.troth(*resolve, TROTH_TOKEN=secret_of("admin"))
        self.assertEqual([(entry["type"], entry["by"]) for entry in self.history(run) if "by" in entry],
                         [("cancelled", "run-bot"), ("resolved", "admin-bot")])

    def test_secrets_reach_neither_the_database_the_log_nor_the_api(self):
        key, signing = "key-8d41c07be2f95a36", "c2lnbmluZy1rZXktZm9yLXRlc3Rz"
        self.environment |= {"BANK_KEY": key, "BANK_SIGNING": "whsec_" + signing}
        self.serve("--log-level=debug", config=TOKENS + f"""
            [sites.Bank]
            url = "{self.sites.url("Bank")}"
            headers = {{ Authorization = "Bearer ${{BANK_KEY}}" }}
            signing_secret = "${{BANK_SIGNING}}"
        """)

        def echo(message):
            return "you sent " + message["headers"]["Authorization"]

        def careless_bank(call):
            if call["args"] == [2]:
                self.ask("POST", urlsplit(call["reply_to"]).path, {"error": echo(call)}, 200)
            return [(401, {"error": echo(call)}), (202, {}), offer(call, echo(call))][call["args"][0] - 1]

        self.sites.rules = {("Bank", "call"): careless_bank,
                            ("Bank", "commit_init"): lambda it: refusal(echo(it))}
        self.deploy("site Bank\nBank(1) ; Bank(2) ; Bank(3)")
        run = self.start()
        self.assertEqual(self.outcome(run), ("aborted", None))
        headers = self.sites.first("Bank")["headers"]
        self.assertEqual((headers["Authorization"], headers["webhook-signature"][:3]),
                         ("Bearer " + key, "v1,"))
        seen = "".join(self.ask("GET", path, status=200).text for path in (
            f"/v1/runs/{run}", f"/v1/runs/{run}/events", "/v1/pledges", "/v1/pledges?format=csv", "/metrics"))
        self.assertIn("you sent", seen)
        self.kill()
        seen += "".join(file.read_text("latin-1") for file in self.folder.iterdir())
        for secret in (key, signing, "signing-key-for-tests", *map(secret_of, ROLES)):
            self.assertFalse(secret in seen, secret)


class WithoutTokens(ServerTest):
    def test_it_stays_on_loopback(self):
        self.assertIn("without tokens", self.troth("serve", "--listen=0.0.0.0:0", status=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_foreign_pages_are_refused(self):
        self.serve(config='[server]\nallowed_hosts = ["troth.test"]')
        self.assertEqual(self.get("/v1/whoami"),
                         {"name": "anonymous", "role": "admin", "authenticated": False})
        for host in ("localhost", "LOCALHOST:1", "[::1]:80", "troth.test:8470"):
            self.ask("GET", "/v1/runs", status=200, Host=host, Origin=f"http://{host}")
        for host in ("other.test", "127.0.0.1.other.test", "localhost.other.test:80", ""):
            self.refused(403, "Host", "GET", "/v1/runs", Host=host)
        for origin in ("https://other.test", "null", "http://127.0.0.1:1"):
            self.refused(403, "Origin", "PUT", "/v1/programs/trip", "1", Origin=origin)

    def test_programs_reach_only_what_is_allowed(self):
        self.serve("--allow-url", self.sites.url("Partners"))
        self.refused(422, "Inner", "PUT", "/v1/programs/trip",
                     f'site Inner = "{self.sites.url("Inner")}"\nInner()')
        self.deploy(f'site Ally = "{self.sites.url("Partners/a")}"\nAlly() >> Site(input)() ; "refused"')
        for site in ("Inner", "Partners2", "Partners/../Inner"):
            self.assertEqual(self.outcome(self.start(json.dumps(self.sites.url(site))))[1], "refused")
        self.assertEqual(self.outcome(self.start(json.dumps(self.sites.url("Partners/b")))),
                         ("committed", 100))
        self.assertEqual({message["site"] for message in self.sites.messages}, {"Partners"})

    def test_tls(self):
        subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
                       "-subj /CN=troth -addext subjectAltName=IP:127.0.0.1 "
                       "-keyout key.pem -out certificate.pem".split(),
                       cwd=self.folder, check=True, capture_output=True)
        self.serve(config='[server]\ntls_certificate = "certificate.pem"\ntls_key = "key.pem"')
        self.assertTrue(self.url.startswith("https://"))
        (self.folder / "echo.orc").write_text("input")
        (self.folder / "input.json").write_text(json.dumps("x" * 500_000))
        self.assertIn("not trusted", self.troth("deploy", "echo.orc", status=1).stderr)
        self.troth("list", "--server", self.url.replace("https", "http"), status=1)
        self.troth("deploy", "echo.orc", "--ca-file=certificate.pem")
        run = self.troth("start", "echo", "--input=@input.json", "--wait=1m", "--json",
                         "--ca-file=certificate.pem")
        self.assertEqual(json.loads(run.stdout)["result"], "x" * 500_000)
        self.stop_cleanly()
        (self.folder / "key.pem").write_text("not a key")
        self.assertIn("key.pem", self.troth("serve", "--listen=127.0.0.1:0", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
