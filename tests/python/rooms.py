"""The rooms under the independent referee. Run it to print the table of docs/monitoring.md."""

import functools
import importlib
import os
import subprocess
import sys
import tempfile
from typing import Any

from scores import HEADS, Scores, data, scorer, sofa

ROOMS = ["studio", "living", "cinema"]

# Each is a head, an order and a rate.
Case = tuple[str, int, int]
AT_ORDER_4: list[Case] = [(head, 4, 48_000) for head in HEADS]
OTHER_RATES: list[Case] = [("ku100", 4, 44_100), ("cipic-003", 4, 96_000), ("ari-nh2", 4, 192_000)]
OTHER_ORDERS: list[Case] = [
    (head, order, 48_000) for order in (1, 2, 3, 7) for head in ("mit-kemar", "hutubs-91")
]


@functools.cache
def referee() -> Any:
    sys.path.append(str(data() / "referee"))
    return importlib.import_module("room")


@functools.lru_cache(maxsize=2)
def filters(room: str, head: str, order: int, rate_hz: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/filters.wav"
        options = ["--sofa", sofa(head), "--order", order, "--rate", rate_hz, "--room", room]
        command = [os.environ["AURICLE_BIN"], "filters", path, *map(str, options)]
        subprocess.run(command, check=True, capture_output=True)
        return scorer().read_filters(path, rate_hz)


def measure(room: str, case: Case) -> Scores:
    return referee().measure(filters("off", *case), filters(room, *case), case[2])


def print_table(cases: list[Case]) -> None:
    rows = [{room: measure(room, case) for room in ROOMS} for case in cases]
    print("\n| |", " | ".join(room.title() for room in ROOMS), "|\n|---|---|---|---|")
    for key in rows[0]["studio"]:
        columns = ([row[room][key] for row in rows] for room in ROOMS)
        print(f"| `{key}` |", " | ".join(f"{min(it):.2f} to {max(it):.2f}" for it in columns), "|")


if __name__ == "__main__":
    print_table(AT_ORDER_4 + OTHER_RATES + OTHER_ORDERS)
