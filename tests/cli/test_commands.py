"""run, resume, eval, check and graph, as a user meets them."""

import sqlite3
import subprocess
import threading
import unittest
from contextlib import closing

from harness import ROOT, TrothTest, exact_json
from scripted_sites import Sites

SAVED_FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": lambda text: b"\xfe\xff" + text.encode("utf-16-be"),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


class Refusals(TrothTest):
    """One clear message and exit 2, before any site is called."""

    def refused(self, message, *arguments, program="site A\nA()", bound=True):
        self.write("p.orc", program)
        with Sites({"A": {}}) as sites:
            done = self.troth(*arguments, *(sites.flags() if bound else []))
            self.assertEqual((done.returncode, done.stdout, sites.calls), (2, "", {}))
        self.assertEqual(done.stderr.count("error: "), 1, done.stderr)
        self.assertIn(message, done.stderr)

    def test_a_program_that_does_not_compile(self):
        self.refused("p.orc:2:6: error: Orc has no `==`: test equality with `=`\n  \tA() == 1\n  \t    ^\n",
                     "run", "p.orc", program="site A\n\tA() == 1")

    def test_an_unbound_site(self):
        self.refused("p.orc:1:6: error: ", "run", "p.orc", bound=False)

    def test_input_that_is_not_json(self):
        self.refused("--input is not JSON", "run", "p.orc", "--input", "{city: 1}")
        self.write("deep.json", "[" * 100_000)
        self.refused("limit nesting", "run", "p.orc", "--input", "@deep.json")
        self.write("latin.json", b'{\n"city": "Malm\xf6"}')
        self.refused("latin.json:2:14: invalid encoding", "run", "p.orc", "--input", "@latin.json")

    def test_missing_files(self):
        self.refused("cannot read other.orc", "run", "other.orc")
        self.refused("there is no database", "resume")
        self.refused("cannot open the database", "run", "p.orc", "--db", "no/such/folder.db")

    def test_a_foreign_or_newer_database_is_left_untouched(self):
        self.write("one.orc", "1")
        self.assertEqual(self.troth("run", "one.orc", "--db", "newer.db").returncode, 0)
        for name, sql, message in (("newer.db", "PRAGMA user_version = 99", "newer Troth"),
                                   ("other.db", "CREATE TABLE t (x)", "not a Troth database")):
            with closing(sqlite3.connect(self.folder / name)) as db:
                db.execute(sql)
            before = (self.folder / name).read_bytes()
            self.refused(message, "run", "p.orc", "--db", name)
            self.assertEqual((self.folder / name).read_bytes(), before)

    def test_a_second_engine(self):
        self.write("wait.orc", 'Println("up") >> timer(days(1))')
        self.assertEqual(self.spawn("run", "wait.orc").stdout.readline(), "up\n")
        self.refused("in use by another Troth engine", "run", "p.orc")

    def test_an_include_cycle(self):
        self.write("lib/a.inc", 'include "../b.inc"')
        self.write("b.inc", 'include "lib/a.inc"')
        self.refused("limit on nesting: lib/a.inc includes b.inc includes lib/a.inc", "run", "p.orc",
                     program='include "lib/a.inc"\n1')

    def test_bad_usage(self):
        self.refused("did you mean 'resume'", "resum", bound=False)
        self.refused("--retry-for", "run", "p.orc", "--retry-for", "soon")
        self.refused("limit source_bytes", "run", "p.orc", "--limit", "source_bytes=5")


class Delivery(TrothTest):
    def run_against(self, sites, program, *flags):
        self.write("p.orc", "site A\n" + program)
        return exact_json(self.troth("run", "p.orc", "--json", *sites.flags(), *flags).stdout)

    def test_a_vote_does_not_wait_for_the_losers_cancels(self):
        voted = threading.Event()

        class SlowToCancel(Sites):
            def answer(self, name, body):
                if body.get("op") == "commit_init":
                    voted.set()
                if body.get("op") == "cancel" and not voted.wait(20):
                    self.breaches.append("the vote waited")
                return super().answer(name, body)

        self.write("troth.toml", "[sites.A]\nconcurrency = 4\n")
        with SlowToCancel({"A": {"value": 1}}) as sites:
            run = self.run_against(sites, "minimum(map(A, range(0, 12))) >x> timer(50) >> x")
        self.assertEqual((run["status"], sites.breaches), ("committed", []))

    def test_a_vote_does_not_wait_out_an_earlier_messages_back_off(self):
        class DownAtFirst(Sites):
            def answer(self, name, body):
                if body.get("op") == "abort_final" and self.refusals > 0:
                    self.refusals -= 1
                    return 503, {}
                if body.get("settlement", "").endswith("-s1") and body["op"] == "commit_init":
                    return 200, {"ack": False, "reason": "not yet"}
                return super().answer(name, body)

        # After its seventh failure, at 9.5 s at the latest, abort_final would sleep until 12.7 s at the soonest.
        with DownAtFirst({"A": {"value": 1}}) as sites:
            sites.refusals = 7
            run = self.run_against(sites, "A() >a> (Commit(a) ; timer(9600)) >> a", "--prepare-timeout=3s")
        self.assertEqual(run["status"], "committed")


class Commands(TrothTest):
    def test_run_shows_calls_then_the_result_and_the_pledges(self):
        self.write("p.orc", "site A site B\nval best = Min(A(), B())\nbest")
        with Sites({"A": {"value": 1}, "B": {"value": 2, "kind": "instant"}}) as sites:
            done = self.troth("run", "p.orc", *sites.flags())
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, r"(?s)call    A\(\).*Result: 1\n.*A +committed +kept by the result through best\n"
                                      r"B +revoked +offered for best, but not kept by the result\n")

    def test_json_is_alone_on_standard_output(self):
        self.write("p.orc", 'Println("aside") >> 1 / 0')
        done = self.troth("run", "p.orc", "--json")
        run = exact_json(done.stdout)
        self.assertEqual((done.returncode, run["status"], run["error"]), (1, "halted", "p.orc:1:23: division by zero"))
        self.assertIn("aside\np.orc:1:23: error: division by zero\n", done.stderr)

    def test_a_run_that_only_a_signal_can_move_says_so(self):
        self.write("p.orc", 'Receive("go")')
        for command in ("run", "eval"):
            done = self.troth(command, "p.orc")
            self.assertEqual(done.returncode, 1)
            self.assertIn("troth serve", done.stderr)

    def test_eval_takes_every_pledge_back_and_stores_nothing(self):
        self.write("p.orc", "site A site B\nA() >a> B() >b> (a | b)")
        with Sites({"A": {"value": 1}, "B": {"value": 2, "kind": "instant"}}) as sites:
            done = self.troth("eval", "p.orc", *sites.flags())
            self.assertEqual((sites.labels("cancelled"), sites.labels("revoked")), (["A"], ["B"]))
        self.assertEqual((done.returncode, done.stdout), (0, "1\n2\n"))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["p.orc"])

    def test_eval_ends_when_its_reader_does(self):
        self.write("p.orc", "metronome(1)")
        process = self.spawn("eval", "p.orc")
        self.assertEqual(process.stdout.readline(), "signal\n")
        process.stdout.close()
        process.stdout = None
        self.assertEqual(process.wait(60), 1)

    def test_files_as_people_save_them(self):
        files = {"p.orc": '-- größe\ninclude "lib.inc"\nval s =\n  input.city\ntwice(s) -- end\n',
                 "lib.inc": "def twice(s) =\n  s + s\n",
                 "in.json": '{\n  "city": "Malmö"\n}\n',
                 "troth.toml": "[limits]\n  nesting = 50\n"}
        for form, save in SAVED_FORMS.items():
            for name, text in files.items():
                self.write(name, save(text))
            done = self.troth("eval", "p.orc", "--input", "@in.json")
            self.assertEqual((done.stdout, done.stderr), ('"MalmöMalmö"\n', ""), form)

    def test_check_warns_and_says_that_types_are_not_checked(self):
        self.write("p.orc", "site A\nif A() then 1 :: Integer else 2")
        done = self.troth("check", "p.orc")
        self.assertEqual(done.returncode, 0)
        self.assertIn("p.orc:2:4: warning: ", done.stderr)
        self.assertIn("type checking is out of scope", done.stderr)

    def test_no_example_has_a_warning(self):
        examples = sorted((ROOT / "examples").rglob("*.orc"))
        self.assertGreater(len(examples), 4)
        for example in examples:
            done = self.troth("check", example)
            self.assertEqual((done.returncode, done.stderr), (0, ""), example)

    def test_graphviz_draws_the_graph(self):
        self.write("p.orc", 'site M site N\n{M(x) | N("<a> \\" \\\\") where x :in N()} >*> M(θ)')
        dot = self.troth("graph", "p.orc").stdout
        drawn = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, encoding="utf-8", check=True)
        self.assertEqual(drawn.stderr, "")
        for label in ("open(x)", "close(x)", "M(x)", "M(θ)", "&gt;*&gt;", "&lt;a&gt;"):
            self.assertIn(label, drawn.stdout)


if __name__ == "__main__":
    unittest.main()
