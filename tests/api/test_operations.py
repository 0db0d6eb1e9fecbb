"""Starting and stopping, metrics, logs, schedules, retention and backups."""

import contextlib
import json
import unittest

import openapi
from harness import wait_until
from serving import ServerTest, refusal


class Operations(ServerTest):
    def test_it_describes_and_measures_itself(self):
        self.serve()
        self.assertEqual([self.get("/healthz"), self.get("/readyz")], [{"status": "ok"}] * 2)
        document = self.ask("GET", "/openapi.json")
        self.assertEqual(document.json, openapi.DOCUMENT)
        self.ask("GET", "/openapi.json", status=304, If_None_Match=document.headers["ETag"])
        self.deploy("site Hotel\nHotel()")
        self.ended(self.start())
        names = "runs_started_total", 'runs_ended_total{status="committed"}', "site_requests_total"
        self.assertEqual([self.metric(name) for name in names], [1, 1, 3])
        self.assertNotIn("run=", self.log())

    def test_json_logs_carry_run_ids(self):
        self.serve("--log-format=json", "--log-level=debug")
        self.sites.rules["Hotel", "commit_final"] = lambda _: refusal('two\nlines, "quoted" %v {}')
        self.deploy("site Hotel\nHotel()")
        run = self.ended(self.start())["id"]
        self.stop_cleanly()
        lines = [json.loads(line) for line in self.log().splitlines()]
        warnings = [line for line in lines if line["level"] == "warning"]
        self.assertEqual({line["run"] for line in warnings}, {run})
        self.assertTrue(any('"quoted" %v {}' in line["message"] for line in warnings))

    def test_a_taken_port_or_database_is_one_message(self):
        self.serve()
        taken = self.troth("serve", f"--listen=127.0.0.1:{self.port}", "--db=other.db", status=2).stderr
        self.assertEqual(taken,
                         f"troth: error: cannot listen on 127.0.0.1:{self.port}: Address already in use\n")
        self.assertIn("troth.db", self.troth("serve", "--listen=127.0.0.1:0", status=2).stderr)

    def test_sigterm_answers_those_who_wait_and_loses_nothing(self):
        self.serve()
        self.deploy('site Hotel\nHotel() >> Receive("go")')
        run = self.start()
        with (contextlib.closing(self.open("GET", f"/v1/runs/{run}?wait=600")) as waiting,
              contextlib.closing(self.open("GET", f"/v1/runs/{run}/events")) as streaming):
            stream = streaming.getresponse()
            wait_until(lambda: self.metric("http_watchers") == 2)
            self.process.terminate()
            self.assertEqual(json.load(waiting.getresponse())["status"], "running")
            self.assertNotIn(b"event: end", stream.read())
        self.assertEqual(self.process.wait(60), 0)
        self.restart()
        self.signal(run, "go", 1)
        self.assertEqual(self.outcome(run), ("committed", 1))

    def test_a_backup_of_a_running_server_can_be_served(self):
        self.serve()
        self.deploy('Receive("go")')
        run = self.start()
        self.troth("backup", "copy.db")
        self.assertIn("copy.db", self.troth("backup", "copy.db", status=2).stderr)
        self.troth("backup", "--db=mistyped.db", "empty.db", status=2)
        self.signal(run, "go", "original")
        self.stop_cleanly()
        self.troth("audit", "--verify", "--db=copy.db")
        self.serve("--db=copy.db")
        self.signal(run, "go", "copy")
        self.assertEqual(self.outcome(run), ("committed", "copy"))

    def test_retention_removes_only_finished_work(self):
        self.serve()
        self.sites.rules["Hotel", "commit_final"] = lambda _: refusal()
        self.deploy('site Hotel\nif input = 1 then Hotel() else if input = 2 then Receive("go") else 0')
        stuck, waiting = self.ended(self.start(1))["id"], self.start(2)
        finished = self.ended(self.start(3))["id"]
        self.stop_cleanly()
        self.serve(config='[server]\nretention = "1s"')
        wait_until(lambda: self.ask("GET", f"/v1/runs/{finished}").status == 404)
        self.assertEqual({run["id"] for run in self.get("/v1/runs")["runs"]}, {stuck, waiting})
        self.troth("audit", "--verify")


class Schedules(ServerTest):
    def test_a_schedule_starts_runs_across_a_restart(self):
        self.serve()
        self.deploy("input")
        definition = {"program": "trip", "cron": "* * * * * *", "time_zone": "Europe/Lisbon",
                      "input": 2**63 - 1}
        self.ask("PUT", "/v1/schedules/often", definition, 201)
        first = wait_until(lambda: self.get("/v1/schedules/often")["last_run"])
        self.assertEqual(self.outcome(first), ("committed", 2**63 - 1))
        self.restart()
        wait_until(lambda: "started by schedule often" in self.log())
        paused = self.ask("PUT", "/v1/schedules/often", definition | {"paused": True}, 200).json
        self.assertEqual((paused["next_start"], self.get("/v1/schedules")["schedules"]), (None, [paused]))
        self.assertIn("Europe/Lisbon", self.troth("list", "schedules").stdout)
        self.ask("DELETE", "/v1/schedules/often", status=204)
        for method in ("GET", "DELETE"):
            self.refused(404, "no schedule", method, "/v1/schedules/often")

    def test_a_wrong_definition_is_explained(self):
        self.serve()
        self.deploy("input")
        for change, cause in (({"program": "none"}, "no program"), ({"cron": "0 25 * * *"}, "hour"),
                              ({"timezone": "UTC"}, "'time_zone'?"),
                              ({"time_zone": "Lisbon"}, "no time zone"),
                              ({"overlap": "yes"}, "true or false")):
            self.refused(422, cause, "PUT", "/v1/schedules/s", {"program": "trip", "cron": "@daily"} | change)
        self.assertEqual(self.get("/v1/schedules"), {"schedules": []})


if __name__ == "__main__":
    unittest.main()
