"""Runs every file of examples/papers: each `-->` comment is a line of its output."""

import re
import unittest

from harness import ROOT, TrothTest

FOLDER = ROOT / "examples" / "papers"
EXAMPLES = sorted(FOLDER.rglob("*.orc"))


class Papers(TrothTest):
    def test_each_prints_what_its_comments_say(self):
        for example in EXAMPLES:
            with self.subTest(example.name):
                expected = re.findall(r"^--> (.*)", example.read_text("utf-8"), re.M)
                self.assertTrue(expected)
                done = self.troth("eval", example)
                self.assertEqual((done.stderr, done.stdout.splitlines(), done.returncode), ("", expected, 0))

    def test_none_gets_a_warning(self):
        for example in EXAMPLES:
            with self.subTest(example.name):
                done = self.troth("check", example)
                self.assertEqual((done.stderr, done.returncode), ("", 0))

    def test_the_index_links_to_each(self):
        links = re.findall(r"\]\((\w+/\w+\.orc)\)", (FOLDER / "README.md").read_text("utf-8"))
        self.assertTrue(links)
        self.assertEqual(sorted(FOLDER / link for link in links), EXAMPLES)


if __name__ == "__main__":
    unittest.main()
