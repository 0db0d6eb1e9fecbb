"""A card processor with the usual API: authorise, then capture or void."""

import time
from dataclasses import asdict, dataclass
from decimal import Decimal
from urllib.parse import parse_qsl

from web import Reply, Request

API_KEY = "example-key"
DECLINED_CARD = "4000000000000002"
HOLD_SECONDS = 3600


@dataclass
class Authorisation:
    id: str
    amount: str
    expires_at: int
    state: str = "authorised"  # then captured or voided


class Cards:
    def __init__(self) -> None:
        self.authorisations: dict[str, Authorisation] = {}
        self.replies: dict[str, Reply] = {}  # by Idempotency-Key

    def books(self) -> object:
        return [f"{one.amount} {one.state}" for one in self.authorisations.values()]

    def post(self, request: Request) -> Reply:
        if request.headers["Authorization"] != f"Bearer {API_KEY}":
            return 401, {"error": "wrong API key"}
        key = request.headers["Idempotency-Key"]
        if key is None:
            return self.route(request)
        if key not in self.replies:
            self.replies[key] = self.route(request)
        return self.replies[key]

    def route(self, request: Request) -> Reply:
        match request.path:
            case ["authorisations"]:
                form = dict(parse_qsl(request.body))
                return self.authorise(form["card"], Decimal(form["amount"]))
            case ["authorisations", name, "capture" | "void" as action] if name in self.authorisations:
                return self.close(self.authorisations[name], "captured" if action == "capture" else "voided")
        return 404, {"error": "not found"}

    def authorise(self, card: str, amount: Decimal) -> Reply:
        if card == DECLINED_CARD or amount <= 0:
            return 402, {"error": "card declined"}
        name = f"auth_{len(self.authorisations) + 1}"
        self.authorisations[name] = Authorisation(name, f"{amount:.2f}", int(time.time()) + HOLD_SECONDS)
        return 201, asdict(self.authorisations[name])

    def close(self, authorisation: Authorisation, state: str) -> Reply:
        if state == "captured" and time.time() > authorisation.expires_at:
            return 409, {"error": "the authorisation has expired"}
        if authorisation.state not in ("authorised", state):
            return 409, {"error": f"it is {authorisation.state}"}
        authorisation.state = state
        return 200, asdict(authorisation)
