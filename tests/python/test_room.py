"""A mix keeps its balance in each room, under an independent referee."""

import pytest
from rooms import measure


def assert_balanced(figures):
    assert abs(figures["level_db"]) <= 0.5
    assert figures["tone_db"] <= 0.5
    assert figures["ring_db"] <= 9


def test_the_studio_is_short_dense_and_leaves_the_direct_sound_alone():
    figures = measure("studio", ("mit-kemar", 4, 48_000))
    assert_balanced(figures)
    assert figures["t20_1000_s"] == pytest.approx(0.25, abs=0.05)
    assert 4.5 <= figures["direct_db"] <= 8.5
    assert figures["comb_db"] <= 0.35
    assert figures["late_coherence"] <= 0.12
    assert figures["dense_ms"] <= 25
    assert figures["direct_null_db"] <= -40


@pytest.mark.parametrize(("room", "decay_s"), [("living", 0.45), ("cinema", 0.8)])
def test_the_larger_rooms_are_longer_and_as_balanced(room, decay_s):
    figures = measure(room, ("cipic-003", 3, 48_000))
    assert_balanced(figures)
    assert figures["t20_1000_s"] == pytest.approx(decay_s, rel=0.1)
