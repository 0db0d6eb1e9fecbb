"""`troth init`, and the configurations that the documentation shows."""

import json
import re
import unittest

from service_rig import EXAMPLE, Services, ServiceTest


class Hotel:
    def __init__(self, price):
        self.price = price

    def post(self, request):
        return 200, {"value": {"price": self.price, "args": json.loads(request.body)["args"]}}


class Starter(ServiceTest):
    def test_it_works_as_written(self):
        self.assertEqual(self.troth("init").returncode, 0)
        checked = self.troth("check", "main.orc")
        self.assertEqual((checked.returncode, checked.stderr), (0, ""))
        self.assertIn("Troth works", self.run_of(self.start("run", "main.orc", "--json"))["result"])
        url = self.serve(Services({"Harbor": Hotel(9), "Grand": Hotel(7)})).url
        booking = self.start("run", "main.orc", "--json", '--input={"book": true}',
                             f"--site=Harbor={url}/Harbor", f"--site=Grand={url}/Grand")
        self.assertEqual(self.run_of(booking)["result"], {"price": 7, "args": ["Lisbon", 2]})

    def test_it_overwrites_nothing(self):
        for mine in ("main.orc", "troth.toml"):
            folder = self.folder / f"has-{mine}"
            folder.mkdir()
            (folder / mine).write_text("mine")
            done = self.troth("init", folder.name)
            self.assertEqual(done.returncode, 2)
            self.assertIn(f"{mine} is there already", done.stderr)
            self.assertEqual({file.name: file.read_text() for file in folder.iterdir()}, {mine: "mine"})

    def test_each_configuration_shown_is_valid(self):
        self.assertEqual(self.troth("init", "new/folder").returncode, 0)
        starter = (self.folder / "new/folder/troth.toml").read_text()
        shown = [re.sub(r"(?m)^# (?=\[|\w+ = )", "", starter)]
        for page in ("configuration.md", "adapters.md"):
            shown += re.findall(r"(?s)```toml\n(.*?)```", (EXAMPLE.parents[1] / "docs" / page).read_text())
        self.assertGreater(len(shown), 3)
        for toml in shown:
            self.assertEqual(self.run_of(self.start_run("1", toml))["result"], 1)


if __name__ == "__main__":
    unittest.main()
