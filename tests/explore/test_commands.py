"""troth simulate, test, verify, tree and equiv."""

import re
import unittest
import xml.etree.ElementTree as xml

from harness import ROOT, TrothTest

EXAMPLES = ROOT / "examples"
TOGETHER = ("--together", "Flight,Hotel")


class ProgramTest(TrothTest):
    def program(self, text, name="main.orc"):
        return self.write(name, f"site Flight\nsite Hotel #\n{text}\n").relative_to(self.folder)

    def check(self, status, *arguments):
        done = self.troth(*arguments)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def simulate(self, status, text, scenario):
        self.write("s.toml", scenario)
        return self.check(status, "simulate", self.program(text), "--scenario", "s.toml")


class Simulate(ProgramTest):
    def test_a_month_passes_at_once(self):
        shown = self.simulate(0, 'Flight("Oslo") >> timer(days(30)) >> Receive("go")',
                              'sites.Flight.delay = "2h"\nsignals = [{ name = "go", value = 7, at = "31d" }]')
        for line in (r'0s  call +Flight\("Oslo"\)', "2h  reply +Flight = 1", "30d2h  timer",
                     "31d  signal +go = 7", "31d  settle +Flight commit_final: ack", "Result: 7",
                     "Flight +committed"):
            self.assertRegex(shown, line)

    def test_numbers_stay_exact(self):
        shown = self.simulate(0, "(Flight().n + 0.2, Hotel() + 1, input)", """
            input = [+1_000.000_000_000_000_000_1, -2.5e-3]
            sites.Flight.value = { "é😀" = 0.5, n = 0.10000000000000000001 }
            sites.Hotel.value_json = "123456789012345678901234567890"
            """)
        self.assertIn("[0.30000000000000000001,123456789012345678901234567891,"
                      "[1000.0000000000000001,-0.0025]]", shown)

    def test_the_exit_status_follows_the_expectation(self):
        self.simulate(1, "Flight()", "sites.Flight.halt = true")
        self.simulate(0, "Flight()", 'sites.Flight.halt = true\nexpect.status = "halted"')
        shown = self.simulate(1, "Flight()", 'expect = { result = 2, kept = ["Hotel"] }')
        self.assertIn("result: expected 2, got 1", shown)
        self.assertIn("kept: expected [Hotel], got [Flight]", shown)

    def test_a_slow_vote_times_out(self):
        self.assertRegex(self.simulate(1, "Flight()", 'sites.Flight.settle_delay = "1h"'), "10s +settle .*in time")

    def test_a_bad_scenario_is_named(self):
        for scenario, complaint in (
                ("\n[sites.Flihgt]", "s.toml:2: a site cannot be 'Flihgt'; did you mean Flight?"),
                ('sites.Flight.dealy = "1s"', "did you mean delay?"),
                ("sites.Flight.delay = 5", "must be a duration"),
                ("sites.Flight = { value = 1, halt = true }", "cannot go with"),
                ("sites.Flight = { value_json = '{' }", "value_json is "),
                ("sites.Flight.value = 123456789012345678901234567890", "value_json"),
                ('sites.Flight.refuse = ["commit"]', "commit_init"),
                ("sites.Flight = []", "at least one reply"),
                ("steps = [{}]", "needs one of"),
                ("steps = [{ timer = true }]", "does not fit the program"),
                ("[expect]", "must say something")):
            with self.subTest(scenario):
                self.assertIn(complaint, self.simulate(2, "Flight()", scenario))


class Test(ProgramTest):
    def test_the_examples_pass(self):
        shown = self.check(0, "test", EXAMPLES)
        self.assertIn("0 failed, 0 skipped", shown)
        for name in ("trip-", "airline-", "vacation-", "visit-", "order/"):
            self.assertIn(name, shown)

    def test_the_starter_passes(self):
        self.check(0, "init")
        self.assertIn("1 passed", self.check(0, "test"))

    def test_the_manual_is_right(self):
        page = (ROOT / "docs/verification.md").read_text()
        self.write("holiday.orc", re.search(r"(?s)```orc\n(.*?)```", page)[1])
        for number, scenario in enumerate(re.findall(r"(?s)```toml\n(.*?)```", page)):
            self.write(f"{number}.toml", scenario)
        self.assertIn("2 passed", self.check(0, "test"))
        command, output = re.search(r"(?s)\$ troth (verify .*?)\n(.*?)```", page).groups()
        self.assertEqual(self.troth(*command.split()).stdout, output)

    def test_junit_has_each_verdict(self):
        self.program('"<a & \\u0001 b>"')
        self.write("pyproject.toml", "[tool]")
        for name, rest in (("pass", 'expect.status = "committed"'), ("fail", "expect.result = 1"),
                           ("skip", ""), ("typo", "expcet.result = 1")):
            self.write(f"s/{name}.toml", f'program = "../main.orc"\n{rest}')
        self.assertIn("1 passed, 2 failed, 1 skipped", self.check(1, "test", ".", "--junit", "out.xml"))
        suite = xml.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors", "skipped")], list("4111"))
        self.assertEqual({case.get("name"): [child.tag for child in case] for case in suite},
                         {"s/pass.toml": [], "s/fail.toml": ["failure"], "s/skip.toml": ["skipped"],
                          "s/typo.toml": ["error"]})
        self.assertIn("<a & ", suite.find("testcase/failure").text)

    def test_no_scenarios_is_no_pass(self):
        self.assertIn("no scenarios", self.check(2, "test"))
        self.check(2, "test", "nowhere")


class Verify(ProgramTest):
    def test_a_sum_holds(self):
        shown = self.check(0, "verify", self.program("Flight() + Hotel()"), *TOGETHER)
        self.assertIn("wait for ever for Flight, Hotel", shown)

    def test_a_breach_is_saved_and_replays(self):
        program = self.program("Flight() >> (Hotel() ; 0)")
        self.assertIn("committed with Flight standing", self.check(1, "verify", program, *TOGETHER))
        self.assertIn("silent  Hotel", self.check(0, "simulate", program, "--scenario", "main-breach.toml"))
        self.assertIn("main-breach-2.toml", self.check(1, "verify", program, *TOGETHER))
        self.check(2, "verify", program, *TOGETHER, "--save", program)

    def test_a_trace_keeps_every_kind_of_step(self):
        program = self.program('Hotel(0) >> Hotel(1) >> Receive("go") >> timer(days(40) + 1) >> '
                               "Ift(input.on) >> (val f = Flight() # Commit(f) >> stop ; 0)", "src/a.orc")
        self.write("s.toml", r"""
            input.on = true
            sites.Hotel = { value = "it's \"\u007f\" é", pertinent = [] }
            sites.Flight = { value = 1.50, pledge = "none" }
            """)
        self.write("out/.keep", "")
        self.check(1, "verify", program, "--scenario", "s.toml", "--at-most-one", "Hotel",
                   "--save", "out/t.toml")
        self.assertIn("1 passed", self.check(0, "test", "out"))

    def test_a_pruned_call_that_cannot_be_cancelled_is_a_double_booking(self):
        self.write("s.toml", "".join(f'sites.{name} = {{ pledge = "instant", revocable = false }}\n'
                                     for name in ("Flight", "Hotel")))
        program = self.program("Flight() | Hotel()")
        self.check(1, "verify", program, "--scenario", "s.toml", "--at-most-one", "Flight,Hotel")
        self.assertRegex(self.check(0, "simulate", program, "--scenario", "s.toml"), "Hotel +stuck")

    def test_a_signal_may_come_early_after_it_has_come_on_time(self):
        program = self.program('Receive("go") >> Flight() >> (val early = Receive("go") >> true | '
                               + "Signal() >> " * 5 + "false # if early then Hotel() else 0)")
        self.check(1, "verify", program, "--at-most-one", "Flight,Hotel")

    def test_no_run_loops_for_ever_on_an_unanswered_vote(self):
        self.write("s.toml", 'sites.Flight.pledge = "instant"')
        program = self.program("def tick() = timer(1000) >> tick() #\n"
                               "(val x = tick() | Flight() >f> (Revoke(f) ; 0) >> 1 # x)")
        self.assertNotRegex(self.check(0, "verify", program, "--scenario", "s.toml"), "running +Flight")

    def test_a_bound_is_never_a_pass(self):
        shown = self.check(3, "verify", self.program("Flight() + Hotel()"), *TOGETHER, "--max-states", 3)
        self.assertIn("bound of 3 states", shown)
        self.assertNotIn("Holds", shown)

    def test_a_demand_that_says_nothing_is_pointed_out(self):
        program = self.program("Flight().price + Hotel().price")
        self.assertIn("did you mean Hotel?", self.check(2, "verify", program, "--together", "Flight,Hotl"))
        self.check(2, "verify", program, "--together", "Flight")
        self.assertIn("Flight stands in no outcome", self.check(0, "verify", program, *TOGETHER))

    def test_the_trip_is_explored_completely(self):
        shown = self.check(0, "verify", EXAMPLES / "trip.orc",
                           "--scenario", EXAMPLES / "scenarios/trip-booked.toml",
                           "--together", "Zephyr,Wheels,Payment", "--at-most-one", "Harbor,Grand")
        self.assertIn("committed  Harbor, Payment, Wheels, Zephyr\n", shown)
        self.assertIn("aborted    Grand (stuck)\n", shown)

    def test_the_vacation_is_explored_completely(self):
        arguments = ("verify", EXAMPLES / "vacation.orc",
                     "--scenario", EXAMPLES / "scenarios/vacation-in-time.toml")
        shown = self.check(0, *arguments)
        for line in ("committed  Lodge, Zephyr\n", "committed  nothing\n", "halted     Lodge (stuck)\n"):
            self.assertIn(line, shown)
        self.check(1, *arguments, "--together", "Lodge,Zephyr")
        self.check(0, "test")


class Trees(ProgramTest):
    def equiv(self, status, first, second):
        return self.check(status, "equiv", self.program(first, "a.orc"), self.program(second, "b.orc"))

    def test_each_exit_status_of_equiv(self):
        self.equiv(0, "Flight() | Hotel()", "Hotel() | Flight() | stop")
        self.assertIn("2 in the first and 1", self.equiv(1, "Flight() | Flight()", "Flight()"))
        self.assertIn("b.orc:3:1: error: the tree semantics does not cover `;`",
                      self.equiv(2, "Flight()", "Flight() ; Hotel()"))
        loop = "def E() = Flight() >> E() # E()"
        self.assertIn("depth 8", self.equiv(3, loop, loop))

    def test_text_and_dot(self):
        program = self.program('Flight(x, "a\\"b") where x :∈ Hotel()')
        self.assertIn("│  └─ Hotel() [1]\n", self.check(0, "tree", program))
        dot = self.check(0, "tree", program, "--format", "dot")
        self.assertIn('n0 -> n1 [label="x", style=dashed];', dot)
        self.assertIn(r'[label="Flight(x, \"a\\\"b\")"]', dot)


if __name__ == "__main__":
    unittest.main()
