"""Histories, event streams, the pledge audit, stuck pledges and the ledger's chain."""

import contextlib
import csv
import io
import json
import sqlite3
import unittest

from harness import wait_until
from serving import ServerTest, offer, refusal

FORMULA = '=1+1,"x"\nnext'


def events_of(stream):
    event = {}
    for line in stream:
        if line.strip():
            name, _, value = line.decode().rstrip("\n").partition(": ")
            event[name] = value
        else:
            yield event
            event = {}


class History(ServerTest):
    def test_pages_and_the_stream_tell_the_same_story(self):
        self.serve()
        self.deploy('site Hotel\nHotel() >> Receive("go")')
        run = self.start()
        with contextlib.closing(self.open("GET", f"/v1/runs/{run}/events")) as connection:
            stream = events_of(connection.getresponse())
            events = [next(stream)]
            self.signal(run, "go", "a\nb")
            *events, end = events + list(stream)
        history = self.history(run)
        self.assertEqual([json.loads(event["data"]) for event in events], history)
        self.assertEqual([int(event["id"]) for event in events], list(range(len(history))))
        self.assertEqual(end, {"event": "end", "data": '{"status":"committed"}'})
        self.assertEqual(sum(self.pages(f"/v1/runs/{run}/history?limit=3", "entries"), []), history)
        self.assertTrue(self.ask("GET", f"/v1/runs/{run}/events",
                                 Last_Event_ID="2").text.startswith("id: 3\n"))
        self.ask("GET", f"/v1/runs/{run}/events", status=204, Last_Event_ID=events[-1]["id"])
        self.refused(400, "Last-Event-ID", "GET", f"/v1/runs/{run}/events", Last_Event_ID="x")
        self.assertEqual(self.metric("http_watchers"), 0)

    def test_a_long_run_streams_and_exports_whole(self):
        self.serve()
        self.deploy("site Hotel\ndef book(0) = 0\ndef book(n) = Hotel(n) >> book(n - 1)\nbook(520)")
        run = self.start()
        text = self.ask("GET", f"/v1/runs/{run}/events").text
        ids = [int(line[4:]) for line in text.splitlines() if line.startswith("id: ")]
        self.assertEqual(ids, [entry["entry"] for entry in self.history(run)])
        self.assertEqual(ids, list(range(len(ids))))
        rows = csv.DictReader(io.StringIO(self.ask("GET", "/v1/pledges?format=csv").text, newline=""))
        self.assertEqual(sorted(json.loads(row["args"])[0] for row in rows), list(range(1, 521)))


class Pledges(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve()
        self.deploy("site Flight\nsite Hotel\nMin(Flight(input), Hotel(input))")
        self.sites.rules["Hotel", "call"] = lambda call: offer(call, 50, ttl_ms=600_000)

    def stuck_pledge(self):
        self.sites.rules["Hotel", "commit_final"] = lambda _: refusal(FORMULA)
        run = self.ended(self.start())
        self.assertEqual((run["status"], run["needs_attention"]), ("mixed", True))
        pledge, = self.get("/v1/pledges?state=stuck")["pledges"]
        self.assertEqual([one["id"] for one in self.get("/v1/runs?needs_attention=true")["runs"]],
                         [run["id"]])
        self.assertIn(f"warning run={run['id']} pledge {pledge['call']} of Hotel is stuck", self.log())
        return run["id"], "/v1/pledges/" + pledge["call"]

    def test_each_pledge_tells_its_whole_story(self):
        run = self.ended(self.start('"Faro"'))
        kept, = self.get("/v1/pledges?site=Hotel")["pledges"]
        self.assertEqual(self.get("/v1/pledges/" + kept["call"]), kept)
        self.assertEqual([kept[key] for key in ("run", "state", "args", "value", "source")],
                         [run["id"], "committed", ["Faro"], 50, "trip.orc:3:20"])
        self.assertGreater(kept["deadline"], kept["time"])
        self.assertIn("kept", kept["reason"])
        self.assertEqual([(entry["type"], entry["op"]) for entry in kept["history"] if "op" in entry],
                         [("sent", "commit_init"), ("answered", "commit_init"),
                          ("sent", "commit_final"), ("answered", "commit_final")])
        dropped, = self.get("/v1/pledges?state=released")["pledges"]
        self.assertEqual([entry["op"] for entry in dropped["history"] if "op" in entry], ["cancel"] * 2)
        for call in (f"{run['id']}-9", "x"):
            self.refused(404, "no pledge", "GET", "/v1/pledges/" + call)

    def test_filters_and_pages(self):
        runs = [self.ended(self.start())["id"] for _ in range(3)]
        everything = self.get("/v1/pledges")["pledges"]
        self.assertEqual(list(self.pages("/v1/pledges?limit=3", "pledges")), [everything[:3], everything[3:]])
        middle = everything[2]["time"]
        for query, wanted in ((f"run={runs[0]}", lambda one: one["run"] == runs[0]),
                              ("site=Flight&state=released", lambda one: one["site"] == "Flight"),
                              (f"since={middle}", lambda one: one["time"] >= middle),
                              (f"until={middle}", lambda one: one["time"] < middle)):
            self.assertEqual(self.get("/v1/pledges?" + query)["pledges"], list(filter(wanted, everything)))
        for query in ("state=gone", "cursor=1", "format=xml"):
            self.refused(400, query.split("=")[0], "GET", "/v1/pledges?" + query)

    def test_csv_is_safe_in_a_spreadsheet(self):
        self.sites.rules["Hotel", "call"] = lambda call: offer(call, 50, id='=1+1,"x"')
        self.stuck_pledge()
        text = self.ask("GET", "/v1/pledges?site=Hotel", Accept="text/csv").text
        row, = csv.DictReader(io.StringIO(text, newline=""))
        self.assertEqual((row["id"], row["state"]), ('\'=1+1,"x"', "stuck"))
        self.assertRegex(row["history"], r"Z answered op=commit_final \S+ ack=false reason=.*=1\+1")
        self.assertEqual(self.ask("GET", "/v1/pledges?format=csv&limit=1").text.count("\r\n"), 2)
        self.assertEqual(self.ask("GET", "/v1/pledges?format=csv&site=Hotel&limit=2000").text, text)

    def test_an_operator_retries_a_stuck_pledge(self):
        run, pledge = self.stuck_pledge()
        del self.sites.rules["Hotel", "commit_final"]
        self.ask("POST", pledge + "/retry", {"note": "the hotel is back"}, 200)
        wait_until(lambda: self.get(pledge)["state"] == "committed")
        self.assertEqual((self.ended(run)["status"], self.ended(run)["needs_attention"]), ("mixed", False))
        self.assertEqual(self.history(run, "retried")[0]["note"], "the hotel is back")
        self.ask("POST", pledge + "/retry", status=409)

    def test_an_operator_resolves_a_stuck_pledge(self):
        run, pledge = self.stuck_pledge()
        for body, cause in (({"state": "held", "note": "n"}, "'state'"), ({"state": "released"}, "'note'"),
                            ({"note": 1}, "string"), ({"by": "someone"}, "'by'"), ([], "object")):
            self.refused(422, cause, "POST", pledge + "/resolve", body)
        self.ask("POST", f"/v1/pledges/{run}-9/resolve", {"state": "released", "note": "n"}, 404)
        resolved = self.ask("POST", pledge + "/resolve", {"state": "released", "note": "by phone"}, 200).json
        self.assertEqual(resolved["state"], "released")
        self.assertIn(("resolved", "by phone"),
                      [(one["type"], one.get("note")) for one in resolved["history"]])
        self.assertFalse(self.ended(run)["needs_attention"])

    def test_verify_finds_an_edited_or_missing_entry(self):
        edited, cut, sound = (self.ended(self.start('"Faro"'))["id"] for _ in range(3))
        self.troth("audit", "--verify")
        self.stop_cleanly()
        with contextlib.closing(sqlite3.connect(self.folder / "troth.db")) as database, database:
            first = "run = ? AND first_entry = 0"
            page, = database.execute(f"SELECT entries FROM journal WHERE {first}", (edited, )).fetchone()
            database.execute(f"UPDATE journal SET entries = ? WHERE {first}",
                             (page.replace(b"Faro", b"Oslo"), edited))
            database.execute("DELETE FROM journal WHERE run = ?1 AND first_entry = "
                             "(SELECT max(first_entry) FROM journal WHERE run = ?1)", (cut, ))
        found = self.troth("audit", "--verify", "--db=troth.db", status=1).stdout
        self.assertEqual([run in found for run in (edited, cut, sound)], [True, True, False])
        self.troth("audit", "--verify", "--db=mistyped.db", status=2)
        self.assertFalse((self.folder / "mistyped.db").exists())


if __name__ == "__main__":
    unittest.main()
