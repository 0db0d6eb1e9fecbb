"""A carrier that speaks Troth's site protocol. A label is bought at once, so its pledge is instant."""

import json
from dataclasses import dataclass, field

from web import Reply, Request


@dataclass
class Label:
    state: str  # bought or refunded; "never bought" if a cancel overtook the call
    tracking: str = ""
    votes: set[str] = field(default_factory=set)  # the settlements in which it agreed to a refund
    aborted: set[str] = field(default_factory=set)


class Labels:
    def __init__(self) -> None:
        self.labels: dict[str, Label] = {}  # by call

    def books(self) -> object:
        return [label.state for label in self.labels.values() if label.tracking]

    def post(self, request: Request) -> Reply:
        message = json.loads(request.body)
        if request.path != ["settle"]:
            return self.buy(message["call"])
        label = self.labels.setdefault(message["call"], Label("never bought"))
        if self.settle(label, message["op"], message.get("settlement", "")):
            return 200, {"ack": True}
        return 200, {"ack": False, "reason": f"{message['op']} is out of turn: the label is {label.state}"}

    def buy(self, call: str) -> Reply:
        label = self.labels.setdefault(call, Label("bought", f"TRK{len(self.labels) + 1:06}"))
        if label.state != "bought":
            return 409, {"error": "this call was taken back"}
        pledge = {"id": label.tracking, "kind": "instant"}
        return 200, {"value": {"tracking": label.tracking}, "pledge": pledge}

    def settle(self, label: Label, op: str, settlement: str) -> bool:
        if op == "revoke_init" and label.tracking and settlement not in label.aborted:
            label.votes.add(settlement)
        elif op == "abort_final":
            label.votes.discard(settlement)
            label.aborted.add(settlement)
        elif op == "cancel" or (op == "revoke_final" and settlement in label.votes):
            label.state = "refunded" if label.tracking else label.state
        else:
            return False
        return True
