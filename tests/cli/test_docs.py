"""Runs the Orc blocks of the language's pages: `-->` is a line of output, and `--keeps` makes it a run."""

import re
import unittest

from harness import ROOT, TrothTest, exact_json
from scripted_sites import Sites

PAGES = ["docs/tutorial.md", "docs/keeping.md", "docs/language.md", "docs/library.md"]


def blocks(page):
    return re.findall(r"^```orc\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


class Docs(TrothTest):
    def setUp(self):
        super().setUp()
        self.origin = re.search(r"http://127\.0\.0\.1:\d+",
                                self.spawn("demo", "--sites-only", "--port", "0").stdout.readline())[0]
        self.sites = self.enterContext(Sites({"A": {"value": 3}, "B": {"value": 1}, "C": {"value": 2}}))

    def run_block(self, block, *arguments):
        self.write("block.orc", block.replace("http://127.0.0.1:8471", self.origin))
        done = self.troth("run", "block.orc", "--json", *self.sites.flags(), *arguments)
        self.assertEqual(done.stderr, "")
        run = exact_json(done.stdout)
        return run["status"], run["result"], sorted(p["site"] for p in run["pledges"] if p["state"] == "committed")

    def test_every_block_does_what_its_comments_say(self):
        for page in PAGES:
            self.assertTrue(blocks(page), page)
            for block in blocks(page):
                with self.subTest(page=page, block=block):
                    output = re.findall(r"^--> (.*)", block, re.M)
                    if keeps := re.search(r"^--keeps(.*)", block, re.M):
                        self.assertEqual(self.run_block(block),
                                         ("committed", exact_json(output[0]), sorted(keeps[1].split())))
                    else:
                        done = self.troth("eval", "-", input=block)
                        self.assertEqual((done.stdout.splitlines(), done.stderr), (output, ""))

    def test_the_tutorials_saga_goes_wrong_as_it_says(self):
        saga = blocks("docs/tutorial.md")[-1]
        self.assertEqual(self.run_block(saga, "--input", '{"budget": 100}'), ("committed", "too dear", []))
        self.assertEqual(self.run_block(saga, "--input", '{"card": "declined"}'), ("aborted", None, []))

    def test_every_link_between_pages_leads_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")


if __name__ == "__main__":
    unittest.main()
