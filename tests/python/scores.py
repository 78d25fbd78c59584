"""Exported filters under the independent scorers. Run it for the tables of docs/accuracy.md."""

import csv
import functools
import importlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

HEADS = ["mit-kemar", "ari-nh2", "cipic-003", "hutubs-91", "ku100", "listen-1002"]
# No weight was chosen on these: LISTEN 1008, FABIAN on two circles, and 38 directions of one head.
OTHER_HEADS = ["odd/itd-in-delay-field", "odd/two-circles", "odd/sparse-38"]
MEANS = ["band_db", "fine_db", "ild_db", "itd_us"]
WORST = ["coherence", "hole_db", "smear_ms"]
METHODS = ["perceptual", "magls", "ls", "speakers"]

Scores = dict[str, float]
Judge = Callable[[str, int, str], Scores]


def data() -> Path:
    return Path(os.environ["AURICLE_DATA"])


def sofa(head: str) -> Path:
    if head == "mit-kemar":
        return Path(__file__).parents[2] / "assets" / "MIT_KEMAR_normal_pinna.sofa"
    return data() / "heads" / f"{head}.sofa"


@functools.cache
def scorer(name: str = "score") -> Any:
    sys.path.append(str(data() / "referee"))
    return importlib.import_module(name)


@functools.cache
def export(head: str, *options: object) -> tuple[Any, Any]:
    """The head as measured, and its filters as [channel, ear, tap]."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/filters.wav"
        command = [os.environ["AURICLE_BIN"], "filters", path, "--sofa", sofa(head), *options]
        subprocess.run([*map(str, command)], check=True, capture_output=True)
        return measured(head), scorer().read_filters(path, measured(head).rate)


@functools.cache
def measured(head: str) -> Any:
    return scorer().read_head(str(sofa(head)))


def raw(head: str, order: int, method: str) -> tuple[Any, Any]:
    return export(head, "--raw", "--order", order, "--method", method)


@functools.cache
def score(head: str, order: int, decoder: str) -> Scores:
    """`decoder` is one of our methods, or a peer whose scores were recorded."""
    if decoder in METHODS:
        return scorer().score(*raw(head, order, decoder))
    with open(data() / "referee" / "peers.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            if (row["head"], row["order"], row["decoder"]) == (head, str(order), decoder):
                return {key: float(row.get(key, "nan")) for key in MEANS + WORST}
    raise KeyError((head, order, decoder))


@functools.cache
def listen(head: str, order: int, method: str) -> Scores:
    return scorer("listener").listen(*raw(head, order, method))


@functools.cache
def artefacts(head: str, order: int, method: str) -> Scores:
    """What means of decibels hardly show: a blurred source ahead, and narrow notches."""
    ears, filters = raw(head, order, method)
    ahead = np.tensordot(scorer().harmonics(order, np.eye(3)[:1])[0], filters, 1)
    correlation = np.correlate(ahead[0], ahead[1], "full") / np.sqrt((ahead**2).sum(1).prod())

    hertz = np.arange(1000, 2001, 20)
    got, wanted = (
        taps @ np.exp(-2j * np.pi * np.outer(np.arange(taps.shape[-1]), hertz / ears.rate))
        for taps in (filters, ears.responses)
    )
    got = np.tensordot(scorer().harmonics(order, ears.directions), got, 1)
    is_notched = (abs(got) ** 2 < 0.1 * abs(wanted) ** 2).any(-1)
    notched = scorer().area_weights(ears.directions) @ is_notched.mean(1)
    return {"ahead": float(correlation.max()), "notched_pct": float(100 * notched)}


@functools.lru_cache(maxsize=len(HEADS))
def scenes(head: str, seed: int) -> tuple[list[str], Any, Any]:
    """Up to order 4: their names, their channels, and what the ears would hear."""
    names, bus, ears = scorer("scenes").build(measured(head), 4, data() / "clips", seed)
    return names, bus.astype(np.float32), ears


def play(head: str, order: int, method: str) -> Scores:
    names, bus, wanted = scenes(head, 0)
    ears, filters = raw(head, order, method)
    convolve = scorer("scenes").fftconvolve
    got = sum(convolve(bus[acn, None], pair, axes=1) for acn, pair in enumerate(filters))
    return scorer("scenes").compare(names, wanted, got, ears.rate)["mean"]


def summary(order: int, decoder: str, heads: list[str] = HEADS, judge: Judge = score) -> Scores:
    """Means over the heads, or for some measures the worst head's."""
    scores = [judge(head, order, decoder) for head in heads]
    return {
        key: float((np.max if key in WORST else np.mean)([each[key] for each in scores]))
        for key in scores[0]
    }


def print_table(
    columns: dict[Judge, list[str]], heads: list[str], orders: list[int], peers: list[str]
) -> None:
    keys = [key for keys in columns.values() for key in keys]
    print("\n| Order | Decoder |", " | ".join(f"`{key}`" for key in keys), "|")
    print("|---" * (2 + len(keys)) + "|")
    for order in orders:
        for decoder in ["perceptual", "magls", *(peers if order in (1, 3, 4) else [])]:
            cells = []
            for judge, keys in columns.items():
                row = summary(order, decoder, heads, judge)
                cells += [f"{row[key]:.{3 if key in ('phase', 'width') else 2}f}" for key in keys]
            print(f"| {order} | {decoder} |", " | ".join(cells).replace("nan", ""), "|")


if __name__ == "__main__":
    waves: dict[Judge, list[str]] = {score: MEANS + WORST}
    angles = ["quadrant_pct", "polar_deg", "lateral_itd_deg", "lateral_ild_deg"]
    flaws: dict[Judge, list[str]] = {artefacts: ["ahead", "notched_pct"]}
    print_table(waves, HEADS, [1, 2, 3, 4, 5, 6, 7], ["sparta-best"])
    print_table(waves, ["ku100"], [1, 3, 4], ["sparta-best", "iem", "chalmers"])
    print_table({listen: angles, **flaws}, HEADS, [1, 2, 3, 4, 7], [])
    print_table({play: ["level_db", "ild_db", "phase", "width"]}, HEADS, [1, 2, 3, 4], [])
    for other in OTHER_HEADS:
        print(f"\n{other}")
        # The listener needs more directions in each sagittal plane than the last set has.
        heard: dict[Judge, list[str]] = {} if "sparse" in other else {listen: angles[:1]}
        print_table({score: MEANS, **heard, **flaws, play: ["phase"]}, [other], [1, 2, 3, 4], [])
