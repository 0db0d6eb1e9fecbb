"""Serves the order example's three services on loopback. They keep their books in memory."""

import argparse
import contextlib

from cards import Cards
from labels import Labels
from warehouse import Warehouse
from web import Server, Service


def all_services() -> dict[str, Service]:
    return {"warehouse": Warehouse(), "cards": Cards(), "labels": Labels()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8472)
    port = parser.parse_args().port
    try:
        server = Server(port, all_services())
    except (OSError, OverflowError) as error:
        parser.error(f"cannot listen on port {port}: {error}")
    print(f"The books are at http://127.0.0.1:{server.server_port}/books", flush=True)
    with server, contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main()
