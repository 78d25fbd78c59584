"""Adaptive decoding of whole scenes, under an independent scorer."""

import pytest
from adaptive import render, worst_ratio


@pytest.mark.parametrize(
    ("order", "level_db", "ild_db", "phase"),
    [(1, 0.60, 1.40, 0.14), (2, 0.37, 1.08, 0.055), (3, 0.30, 0.90, 0.04)],
)
def test_it_sharpens_every_order_and_spoils_no_kind_of_scene(order, level_db, ild_db, phase):
    mean = render("ku100", 0, order, "--adaptive")["mean"]
    assert mean["level_db"] <= level_db
    assert mean["ild_db"] <= ild_db
    assert mean["phase"] <= phase
    assert worst_ratio("ku100", 0, order) <= 1.1
