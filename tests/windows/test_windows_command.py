"""The Windows command against Linux's."""

import pytest
import soundfile
import wine
from reference import FIXTURES, NULL_DB, RATE_HZ, TURNED, error_db, noise, rendered
from wine import windows_path

pytest_plugins = ["wine_fixtures"]

COMMAND = wine.product("auricle.exe")


def write(path, signal):
    soundfile.write(path, signal.T, RATE_HZ, format="WAV", subtype="FLOAT")


def assert_nulls(path, expected):
    found = soundfile.read(path, dtype="float32")[0].T[:, : expected.shape[1]]
    print(f"{error_db(found, expected):.0f} dB")
    assert error_db(found, expected) < NULL_DB


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--order=1"],
        [f"--sofa={FIXTURES / 'toy-head.sofa'}"],
        ["--method=ls"],
        ["--method=magls", "--room=studio"],
    ],
)
def test_a_render_nulls(folder, options):
    signal, source, ears = noise(16), folder / "scène 1.wav", folder / "耳 1.wav"
    write(source, signal)
    wine.run(COMMAND, "render", *map(windows_path, [source, ears]), "--norm=n3d", *TURNED, *options)
    assert_nulls(ears, rendered(signal, *TURNED, *options))


@pytest.mark.parametrize("prefix", ["", "\\\\?\\"])
def test_a_head_and_an_eq_load_from_awkward_paths(folder, prefix):
    def options(spelt):
        head, eq = spelt(folder / "tête.sofa"), spelt(folder / "eq ü.txt")
        return ["--method=magls", f"--sofa={head}", f"--eq={eq}"]

    write(folder / "in.wav", noise(4))
    own = options(lambda path: prefix + windows_path(path))
    wine.run(COMMAND, "render", "in.wav", ".\\out.wav", "--norm=n3d", *own, cwd=folder)
    assert_nulls(folder / "out.wav", rendered(noise(4), *options(str)))


@pytest.mark.parametrize("is_absolute", [False, True])
def test_wildcards_are_expanded(folder, is_absolute):
    for name in ["a.wav", "ö [1].WAV", "._a.wav", "a.wave"]:
        write(folder / name, noise(4))
    pattern = windows_path(folder / "*.wav") if is_absolute else "*.wav"
    options = ["--out-dir=ears", "--norm=n3d", "--method=magls"]
    wine.run(COMMAND, "render", pattern, *options, cwd=folder)
    assert sorted(path.name[0] for path in (folder / "ears").iterdir()) == ["a", "ö"]


def test_a_pattern_that_matches_nothing_is_named(folder):
    with pytest.raises(AssertionError, match=r"take\?\.wav"):
        wine.run(COMMAND, "info", "take?.wav", cwd=folder)
