"""`auricle analyze` against an independent scorer, and Skeide's equations worked by hand."""

import base64
import io
import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from sofa_files import filters, head, json_of, run, write_h5py

# Measures that may be near zero get an absolute margin too: half of the table's last digit.
MARGINS = {"smear_ms": 0.005, "hole_db": 0.005, "gain_db": 0.005}


@pytest.mark.parametrize(
    ("name", "order", "method"),
    [
        ("cipic-003", 1, "perceptual"),
        ("listen-1002", 4, "magls"),
        ("hutubs-91", 3, "ls"),
        ("odd/itd-in-delay-field", 2, "speakers"),
    ],
)
def test_the_measures_agree_with_an_independent_scorer(name, order, method, tmp_path):
    data = Path(os.environ["AURICLE_DATA"])
    sofa, options = (
        data / "heads" / f"{name}.sofa",
        ("--order", order, "--method", method),
    )
    filters(sofa, tmp_path / "filters.wav", *options)
    scorer = [
        sys.executable,
        data / "referee/score.py",
        sofa,
        tmp_path / "filters.wav",
        "--json",
    ]
    wanted = json.loads(subprocess.check_output(scorer))
    [row] = json_of("analyze", "--sofa", sofa, *options)
    assert (row["order"], row["method"]) == (order, method)
    for key, value in wanted.items():
        assert row[key] == pytest.approx(value, rel=0.05, abs=MARGINS.get(key, 0)), key


@pytest.fixture
def sofa(tmp_path):
    text = {
        "ListenerShortName": '<script>alert("$maps$")</script>',
        "License": "A & <b>B",
    }
    return write_h5py(tmp_path / "<i>.sofa", head(), text)


def test_there_is_a_row_for_each_order_and_method_with_skeides_limits(sofa):
    rows = json_of("analyze", "--sofa", sofa, "--order", "4,1-2,2", "--method", "ls,MagLS,ls")
    assert [(row["order"], row["method"]) for row in rows] == [
        (order, method) for order in (1, 2, 4) for method in ("ls", "magls")
    ]
    assert (rows[0]["eq2_13_hz"], rows[0]["eq2_14_hz"]) == pytest.approx((545.9, 200.8), abs=0.1)
    assert (rows[4]["eq2_13_hz"], rows[4]["eq2_14_hz"]) == pytest.approx((2183.6, 1405.8), abs=0.1)
    # The made-up head is an open sphere of 0.1 m, whose error reaches -10 dB at kr = 1.5 and 4.3.
    assert rows[0]["holds_hz"] == pytest.approx(1.5 * 546, rel=0.2)
    assert rows[4]["holds_hz"] == pytest.approx(4.3 * 546, rel=0.2)


@pytest.mark.parametrize("option", ["--order=4-1", "--order=8", "--order=1-", "--method=best"])
def test_bad_options_are_refused(option):
    result = run("analyze", option)
    assert (result.returncode, result.stdout) == (1, "")
    assert option.split("=")[0] in result.stderr


def test_the_report_cannot_replace_the_head(sofa):
    before = sofa.read_bytes()
    assert run("analyze", "--sofa", sofa, "--report", sofa).returncode == 1
    assert sofa.read_bytes() == before


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_escapes_the_file_and_has_left_at_the_top(sofa, tmp_path):
    report = tmp_path / "report.html"
    result = run("analyze", "--sofa", sofa, "--order", 4, "--method", "ls", "--report", report)
    assert "Most accurate: ls at order 4" in result.stdout
    html = report.read_text("utf-8")
    page = Page(html)
    assert not page.tags & {"script", "link", "iframe"}
    assert not re.search("https?:|NaN", re.sub('base64,[^"]*', "", html))
    for words in [
        '<script>alert("$maps$")</script>',
        "A & <b>B",
        "<i>.sofa",
        "2.27",
        "2.28",
    ]:
        assert words in page.text

    prefix = "data:image/png;base64,"
    assert [link.startswith(prefix) for link in page.links] == [True] * 9
    maps = [imread(io.BytesIO(base64.b64decode(link[len(prefix) :]))) for link in page.links]
    left, right, bass, treble = 90, 270, 30, -1
    magnitude, _, magnitude_error, delay, _, delay_error, ild, _, _ = (m[..., :3] for m in maps)
    assert magnitude[left, treble].sum() > magnitude[right, treble].sum()
    # Purple is negative and orange positive: on the left, the right ear is later and quieter.
    for cue, column in [(delay, bass), (ild, treble)]:
        assert cue[left, column, 2] > cue[left, column, 0]
        assert cue[right, column, 2] < cue[right, column, 0]
    assert np.min([magnitude_error[:, bass], delay_error[:, bass]]) > 0.85
    assert magnitude_error[:, treble].min() < 0.5
