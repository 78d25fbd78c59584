"""Exported filters under the independent scorer. Run it to print the tables of docs/accuracy.md."""

import csv
import functools
import importlib.util
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

HEADS = ["mit-kemar", "ari-nh2", "cipic-003", "hutubs-91", "ku100", "listen-1002"]
MEANS = ["band_db", "fine_db", "ild_db", "itd_us"]
WORST = ["coherence", "hole_db", "smear_ms"]

Scores = dict[str, float]


def data() -> Path:
    return Path(os.environ["AURICLE_DATA"])


def sofa(head: str) -> Path:
    if head == "mit-kemar":
        return Path(__file__).parents[2] / "assets" / "MIT_KEMAR_normal_pinna.sofa"
    return data() / "heads" / f"{head}.sofa"


@functools.cache
def scorer() -> Any:
    spec = importlib.util.spec_from_file_location("score", data() / "referee" / "score.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def export(head: str, *options: object) -> tuple[Any, Any]:
    """The head as measured, and its filters as [channel, ear, tap]."""
    measured = scorer().read_head(str(sofa(head)))
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/filters.wav"
        command = [os.environ["AURICLE_BIN"], "filters", path, "--sofa", sofa(head), *options]
        subprocess.run([*map(str, command)], check=True, capture_output=True)
        return measured, scorer().read_filters(path, measured.rate)


@functools.cache
def score(head: str, order: int, decoder: str) -> Scores:
    """`decoder` is one of our methods, or a peer whose scores were recorded."""
    if decoder in ("perceptual", "magls", "ls", "speakers"):
        return scorer().score(*export(head, "--raw", "--order", order, "--method", decoder))
    with open(data() / "referee" / "peers.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            if (row["head"], row["order"], row["decoder"]) == (head, str(order), decoder):
                return {key: float(row.get(key, "nan")) for key in MEANS + WORST}
    raise KeyError((head, order, decoder))


def summary(order: int, decoder: str, heads: list[str] = HEADS) -> Scores:
    scores = [score(head, order, decoder) for head in heads]
    means = {key: float(np.mean([each[key] for each in scores])) for key in MEANS}
    return means | {key: max(each[key] for each in scores) for key in WORST}


def print_table(heads: list[str], orders: list[int], peers: list[str]) -> None:
    print("\n| Order | Decoder |", " | ".join(f"`{key}`" for key in MEANS + WORST), "|")
    print("|---" * 9 + "|")
    for order in orders:
        for decoder in ["perceptual", "magls", *(peers if order in (1, 3, 4) else [])]:
            cells = (f"{value:.2f}" for value in summary(order, decoder, heads).values())
            print(f"| {order} | {decoder} |", " | ".join(cells).replace("nan", ""), "|")


if __name__ == "__main__":
    print_table(HEADS, [1, 2, 3, 4, 5, 6, 7], ["sparta-best"])
    print_table(["ku100"], [1, 3, 4], ["sparta-best", "iem", "chalmers"])
