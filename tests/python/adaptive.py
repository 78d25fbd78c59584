"""`render --adaptive` under the scorer of scenes. Run it for the tables of docs/adaptive.md."""

import functools
import os

from scores import Scores, measured, scenes, scorer, sofa

JUDGED = ["level_db", "ild_db"]
# Heads and seeds. Only the first chose the constants.
CASES = [
    ("ku100", 0),
    ("ku100", 1),
    ("hutubs-91", 2),
    ("cipic-003", 3),
    ("listen-1002", 4),
    ("ari-nh2", 5),
]


@functools.cache
def render(head: str, seed: int, order: int, *options: str) -> dict[str, Scores]:
    """The errors in each kind of scene, and their "mean"."""
    names, bus, wanted = scenes(head, seed)
    rate_hz = measured(head).rate
    command = [os.environ["AURICLE_BIN"], "render", "{in}", "{out}", "--norm=n3d", "--raw"]
    command += [f"--sofa={sofa(head)}", *options]
    got = scorer("scenes").run(command, bus[: (order + 1) ** 2], rate_hz)
    return scorer("scenes").compare(names, wanted, got, rate_hz)


def ratios(head: str, seed: int, order: int) -> dict[str, list[float]]:
    """Of the adaptive decoder's errors to the fixed one's, in each kind of scene."""
    fixed, adaptive = render(head, seed, order), render(head, seed, order, "--adaptive")
    return {name: [adaptive[name][key] / fixed[name][key] for key in JUDGED] for name in fixed}


def worst_ratio(head: str, seed: int, order: int) -> float:
    return max(map(max, ratios(head, seed, order).values()))


if __name__ == "__main__":
    for head, seed in CASES:
        for order in (1, 2, 3):
            fixed, adaptive = (
                render(head, seed, order, *it)["mean"] for it in ([], ["--adaptive"])
            )
            digits = {"level_db": 2, "ild_db": 2, "phase": 3}
            cells = [f"{fixed[key]:.{n}f} → {adaptive[key]:.{n}f}" for key, n in digits.items()]
            worst = worst_ratio(head, seed, order)
            print(f"| {head}, {seed} | {order} | {' | '.join(cells)} | {worst:.2f} |")
    print()
    by_order = [ratios(*CASES[0], order) for order in (1, 2, 3)]
    for name in by_order[0]:
        cells = [", ".join(f"{100 * (1 - it):.0f}" for it in each[name]) for each in by_order]
        print(f"| {name} | {' | '.join(cells)} |")
