"""The decoder against its peers on six published heads, under an independent scorer."""

import numpy as np
import pytest
from scores import HEADS, OTHER_HEADS, artefacts, export, listen, play, score, summary


@pytest.mark.parametrize(
    ("order", "band", "ild", "itd_us"),
    [(1, 0.90, 0.78, 25), (3, 0.75, 0.62, 5), (4, 0.75, 0.62, 5)],
)
def test_perceptual_beats_spartas_best_settings(order, band, ild, itd_us):
    ours, sparta = summary(order, "perceptual"), summary(order, "sparta-best")
    assert ours["band_db"] <= band * sparta["band_db"]
    assert ours["ild_db"] <= ild * sparta["ild_db"]
    assert ours["fine_db"] <= sparta["fine_db"]
    assert ours["itd_us"] <= sparta["itd_us"] + itd_us
    assert order == 1 or ours["coherence"] <= 0.05
    assert ours["hole_db"] <= 1.5
    assert ours["smear_ms"] <= 0.7


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("peer", ["chalmers", "iem"])
def test_perceptual_beats_the_decoders_made_for_ku100(order, peer):
    for key in ["band_db", "ild_db"]:
        assert score("ku100", order, "perceptual")[key] < score("ku100", order, peer)[key]


@pytest.mark.parametrize("order", [2, 5, 6, 7])
@pytest.mark.parametrize("head", HEADS)
def test_perceptual_beats_magls_and_neither_has_a_loud_hole(head, order):
    perceptual, magls = score(head, order, "perceptual"), score(head, order, "magls")
    assert perceptual["band_db"] < magls["band_db"]
    assert perceptual["ild_db"] < magls["ild_db"]
    assert max(perceptual["hole_db"], magls["hole_db"]) <= 1.5


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_perceptual_is_never_the_worse_choice(order):
    ours, magls = (
        summary(order, method)
        | summary(order, method, judge=listen)
        | summary(order, method, judge=artefacts)
        for method in ("perceptual", "magls")
    )
    assert ours["quadrant_pct"] <= magls["quadrant_pct"]
    assert ours["ahead"] >= magls["ahead"] - 0.05
    assert ours["itd_us"] <= magls["itd_us"] + (20 if order == 1 else 0)
    assert ours["coherence"] <= (magls["coherence"] if order == 1 else 0.05)
    assert ours["fine_db"] < magls["fine_db"]
    assert ours["smear_ms"] <= 0.7
    assert ours["notched_pct"] < 2


def test_first_order_keeps_the_phase_in_scenes():
    assert play("ku100", 1, "perceptual")["phase"] <= 1.15 * play("ku100", 1, "magls")["phase"]


@pytest.mark.parametrize("head", OTHER_HEADS)
def test_the_lead_holds_on_heads_that_chose_no_weight(head):
    for key in ["band_db", "ild_db"]:
        assert score(head, 1, "perceptual")[key] < score(head, 1, "magls")[key]


def test_magls_is_level_with_sparta():
    ours, sparta = summary(4, "magls"), summary(4, "sparta-best")
    for key in ["band_db", "ild_db", "itd_us"]:
        assert ours[key] <= 1.1 * sparta[key]


@pytest.mark.parametrize("order", [1, 4])
@pytest.mark.parametrize("head", HEADS)
def test_every_head_has_one_tone_and_level_by_default(head, order):
    measured, filters = export(head, "--order", order)
    power = np.sum(abs(np.fft.rfft(filters, 8192)) ** 2, (0, 1)) / 2
    hertz = np.fft.rfftfreq(8192, 1 / measured.rate)
    for centre_hz in 50 * 2.0 ** np.arange(0, 8.1, 0.5):
        band = abs(np.log2((hertz + 1) / centre_hz)) < 0.25
        assert 10 * np.log10(power[band].mean()) == pytest.approx(-6, abs=1.5), centre_hz
