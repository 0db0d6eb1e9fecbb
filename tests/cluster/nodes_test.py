"""What the tests of several servers share."""

import json

from harness import TrothTest
from nodes import Node, await_balance
from postgres import Postgres

WAITER = 'site Hotel\nHotel() >price> Receive("go") >word> [price, word]'


class NodesTest(TrothTest):
    """A subclass sets `database` and `sites`."""

    def node(self, *flags, database=None):
        node = self.enterContext(Node(self.folder, database or self.database, [*self.sites.flags(), *flags]))
        self.addCleanup(lambda: self.assertNotIn(Postgres.PASSWORD, node.log.read_text()))
        return node

    def cluster(self, size, *flags):
        nodes = [self.node(*flags) for _ in range(size)]
        await_balance(nodes)
        return nodes

    def expect(self, status, node, *request):
        answer = node.ask(*request)
        self.assertEqual(answer[0], status, answer)
        return answer[1]

    def deploy(self, node, source, name="trip"):
        self.expect(201, node, "PUT", f"/v1/programs/{name}", source)

    def start(self, node, query="", key=None):
        """Without a key, the run is in one of the node's own partitions."""
        return self.expect(201, node, "POST", "/v1/programs/trip/runs" + query, None, key)

    def finish(self, node, run, word="done"):
        run = self.expect(202, node, "POST", f"/v1/runs/{run}/signals/go?wait=60", json.dumps(word))
        self.assertEqual((run["status"], run["result"]), ("committed", [70, word]))
