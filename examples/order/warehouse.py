"""A warehouse, written as a participant for DTM's TCC mode."""

import json
from dataclasses import dataclass

from web import Reply, Request

SUCCESS = 200, {"dtm_result": "SUCCESS"}


def failure(message: str) -> Reply:
    return 409, {"dtm_result": "FAILURE", "message": message}


@dataclass
class Branch:
    state: str  # reserved, shipped or cancelled
    sku: str = ""
    count: int = 0


class Warehouse:
    def __init__(self) -> None:
        self.available = {"kettle": 10, "teapot": 3}
        self.branches: dict[tuple[str, str], Branch] = {}

    def books(self) -> object:
        return {"available": dict(self.available), "orders": [one.state for one in self.branches.values()]}

    def post(self, request: Request) -> Reply:
        key, op = (request.query["gid"], request.query["branch_id"]), request.query["op"]
        if op == "try":
            return self.reserve(key, request.body)
        # Remembering an unknown branch as cancelled refuses its try, should that come late.
        branch = self.branches.setdefault(key, Branch("cancelled"))
        wanted = {"confirm": "shipped", "cancel": "cancelled"}[op]
        if branch.state == "reserved":
            branch.state = wanted
            self.available[branch.sku] += branch.count if op == "cancel" else 0
        return SUCCESS if branch.state == wanted else failure(f"it is {branch.state}")

    def reserve(self, key: tuple[str, str], body: str) -> Reply:
        if key in self.branches:
            return failure("it is cancelled") if self.branches[key].state == "cancelled" else SUCCESS
        match json.loads(body):
            case {"sku": str(sku), "count": int(count)} if 0 < count <= self.available.get(sku, 0):
                self.available[sku] -= count
                self.branches[key] = Branch("reserved", sku, count)
                return SUCCESS
        return failure("not in stock")
