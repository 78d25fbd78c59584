"""`auricle encode source` and `auricle encode array`, against SciPy."""

import numpy as np
import pytest
from acoustics import (
    SPEED_M_S,
    Pulses,
    degrees_of,
    harmonics,
    spiral,
    unit_vectors,
)
from encode_runner import Encoder, reference_data
from scipy import signal, special

# The Eigenmike's colatitudes and azimuths, in the form that its maker gives them.
EM32 = unit_vectors(
    np.array(
        [0, 32, 0, 328, 0, 45, 69, 45, 0, 315, 291, 315, 91, 90, 90, 89]
        + [180, 212, 180, 148, 180, 225, 249, 225, 180, 135, 111, 135]
        + [269, 270, 270, 271]
    ),
    90
    - np.array(
        [69, 90, 111, 90, 32, 55, 90, 125, 148, 125, 90, 55, 21, 58, 121, 159]
        + [69, 90, 111, 90, 32, 55, 90, 125, 148, 125, 90, 55, 21, 58, 122, 159]
    ),
)
TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / 3**0.5
NOISE = np.random.default_rng(1).uniform(-0.1, 0.1, 9001).astype(np.float32)


@pytest.fixture
def cli(tmp_path):
    return Encoder(tmp_path)


def angles_deg(vectors):
    x, y, z = vectors.T
    return np.degrees(np.c_[np.arctan2(y, x), np.arcsin(z)])


def impulse(frames, channels=1):
    signals = np.zeros((frames, channels))
    signals[frames // 2, 0] = 1
    return signals


def test_a_source_is_its_signal_times_the_harmonics(cli):
    source, place = cli.audio(NOISE), ["--azimuth", -117, "--elevation", -23]
    expected = NOISE[:, None] * harmonics(7, unit_vectors([-117], [-23]))
    n3d = cli.encode("source", source, *place, "--order", 7)
    np.testing.assert_allclose(n3d, expected, atol=1e-7)
    sn3d = cli.encode("source", source, *place, "--norm", "sn3d")
    scale = np.sqrt(2 * degrees_of(3) + 1)
    np.testing.assert_allclose(sn3d * scale, expected[:, :16], atol=1e-7)
    fuma = cli.encode("source", source, *place, "--norm", "fuma", "--order", 1)
    wxyz = np.r_[0.5**0.5, unit_vectors([-117], [-23])[0]]
    np.testing.assert_allclose(fuma, NOISE[:, None] * wxyz, atol=1e-7)


@pytest.mark.parametrize("near", [[], ["--distance", 10000]])
def test_a_source_follows_its_path_on_time(cli, near):
    path = [[0.1, 150, -20], [0.5, -130, 40], [0.9, 230, 40]]
    table = cli.table("time,azimuth,elevation", np.array(path))
    time = np.arange(48000) / 48000
    tone = np.sin(2 * np.pi * 3000 * time) * signal.windows.tukey(48000, 0.1)
    encoded = cli.encode("source", cli.audio(tone), "--motion", table, *near)
    # The first step goes the short way, behind; the second is a whole turn.
    azimuth = np.interp(time, [0.1, 0.5, 0.9], [150, 230, 590])
    elevation = np.interp(time, [0.1, 0.5], [-20, 40])
    expected = tone[:, None] * harmonics(3, unit_vectors(azimuth, elevation))
    np.testing.assert_allclose(encoded, expected, atol=1e-3)


@pytest.mark.parametrize("distance_m, limit_db", [(0.3, 20), (1.5, 20), (0.5, 6)])
def test_a_near_source_has_the_true_boost_up_to_the_limit(cli, distance_m, limit_db):
    encoded = cli.encode(
        *["source", cli.audio(impulse(24000)), "--elevation", 90, "--order", 7],
        *["--distance", distance_m, "--max-gain", limit_db],
    )
    np.testing.assert_allclose(encoded[:, :1], impulse(24000), atol=1e-6)
    spectra = np.fft.rfft(np.fft.ifftshift(encoded, 0), axis=0)[10:10001]
    kr = 2 * np.pi * np.arange(20, 20001, 2) / SPEED_M_S * distance_m
    limit = 10 ** (limit_db / 20)

    def hankel(n):
        return special.spherical_jn(n, kr) - 1j * special.spherical_yn(n, kr)

    for n in range(1, 8):
        boost = spectra[:, n * n + n] / np.sqrt(2 * n + 1)
        true = hankel(n) / hankel(0) / 1j**n
        modest = abs(true) < 0.55 * limit
        assert abs(boost / true - 1)[modest].max() < 0.03
        assert abs(boost).max() < 1.02 * limit
        assert np.all(abs(boost)[abs(true) > 2 * limit] > 0.9 * limit)


def test_a_source_refuses_what_it_cannot_use(cli):
    mono = cli.audio(NOISE)
    assert "order 3" in cli.refuse("source", mono, "--norm", "fuma", "--order", 4)
    assert "distance" in cli.refuse("source", mono, "--distance", 0)
    path = cli.table("time,azimuth,elevation", np.array([[1, 0, 0], [0, 9, 0]]))
    assert "line 3" in cli.refuse("source", mono, "--motion", path)
    assert "mono" in cli.refuse("source", cli.audio(np.zeros((9, 2))))
    broken = cli.audio(np.r_[NOISE, np.nan])
    assert "sample 9002" in cli.refuse("source", broken)


@pytest.fixture(scope="module")
def em32_waves():
    pulses = Pulses(spiral(12))
    return pulses, pulses.signals(pulses.on_rigid_sphere(EM32, 0.042))


@pytest.mark.parametrize("kind", ["tikhonov", "soft"])
def test_em32_is_right_from_3_to_4_khz(cli, em32_waves, kind):
    pulses, capsules = em32_waves
    encoded = cli.encode(
        *["array", cli.audio(capsules), "--array", "em32", "--order", 4],
        *["--max-gain", 40, "--regularisation", kind],
    )
    print(f"em32, {kind}: {pulses.error_db(encoded, 3000, 4000):.1f} dB")
    assert pulses.error_db(encoded, 3000, 4000) < -20
    assert pulses.error_db(encoded[:, :1], 40, 3000) < -40


def test_em32_keeps_its_tone_above_aliasing(cli):
    # Aliasing differs by direction, so this takes many.
    pulses = Pulses(spiral(150), slot=240)
    capsules = pulses.signals(pulses.on_rigid_sphere(EM32, 0.042))
    encoded = cli.encode("array", cli.audio(capsules), "--array", "em32")
    for from_hz in [4000, 6000, 8000, 11000, 15000]:
        assert abs(pulses.levels_db(encoded, from_hz, 1.3 * from_hz)).max() < 0.5


def test_the_printed_bands_are_where_the_error_is_under_10_db(cli, em32_waves):
    pulses, capsules = em32_waves
    encoded = cli.encode("array", cli.audio(capsules), "--array", "em32")
    errors = np.mean(abs(pulses.errors(encoded)) ** 2, axis=0)
    assert len(cli.bands_hz()) == 5
    for n, (from_hz, to_hz) in enumerate(cli.bands_hz()):
        error = errors[:, degrees_of(4) == n].mean(1)
        assert error[pulses.band(1.15 * from_hz, 0.9 * to_hz)].max() < 0.1
        assert error[pulses.band(1.15 * to_hz, 1.2 * to_hz)].min() > 0.1
        assert n < 2 or error[pulses.band(0, 0.85 * from_hz)].min() > 0.1


@pytest.mark.parametrize("kind", ["tikhonov", "soft"])
@pytest.mark.parametrize("limit_db", [6, 20, 45])
def test_radial_filters_reach_their_limit_and_no_more(cli, kind, limit_db):
    encoded = cli.encode(
        *["array", cli.audio(impulse(16384, 32)), "--array", "em32"],
        *["--max-gain", limit_db, "--regularisation", kind],
    )
    gains = abs(np.fft.rfft(encoded, 65536, axis=0))
    for n in range(1, 5):
        # One capsule of 32 reaches the channels of an order with a mean power of 1 / 32².
        peak = 32 * np.sqrt(np.mean(gains[:, degrees_of(4) == n] ** 2, axis=1)).max()
        assert 20 * np.log10(peak) < limit_db + 0.5
        assert n == 1 or 20 * np.log10(peak) > limit_db - 1


@pytest.mark.parametrize(
    "name, radius_m, rate_hz", [("ambeo", 0.014, 44100), ("H3VR", 0.012, 96000)]
)
def test_a_tetrahedron_of_cardioids_gives_first_order(cli, name, radius_m, rate_hz):
    pulses = Pulses(spiral(12), rate_hz)
    pattern = 0.5 + 0.5 * pulses.directions @ TETRAHEDRON.T
    capsules = pulses.in_free_air(radius_m * TETRAHEDRON) * pattern[:, None]
    source = cli.audio(pulses.signals(capsules), rate_hz)
    encoded = cli.encode("array", source, "--array", name)
    assert encoded.shape[1] == 4
    assert pulses.error_db(encoded, 0, 400) < -25
    assert abs(pulses.levels_db(encoded, 10000, 16000)).max() < 1


def test_an_open_sphere_from_a_file(cli):
    pulses, capsules = Pulses(spiral(6), 16000), spiral(50)
    source = cli.audio(pulses.signals(pulses.in_free_air(0.05 * capsules)), 16000)
    table = cli.table("azimuth,elevation", angles_deg(capsules))
    options = ["--array", table, "--radius", 0.05, "--baffle", "open", "--order", 2]
    encoded = cli.encode("array", source, *options, "--max-gain", 40)
    assert pulses.error_db(encoded, 1500, 3000) < -30
    # W is lost where kr is π.
    assert cli.bands_hz()[0][1] == pytest.approx(3430, rel=0.03)


@pytest.mark.parametrize("name, capsules, order", [("em64", 64, 6), ("zm1", 19, 3)])
def test_presets_have_their_makers_orders(cli, name, capsules, order):
    encoded = cli.encode("array", cli.audio(impulse(99, capsules)), "--array", name)
    assert encoded.shape == (99, (order + 1) ** 2)
    assert len(cli.bands_hz()) == order + 1
    assert "silent" in cli.said


def test_the_four_loudspeakers_of_a_measured_array_are_found(cli):
    encoded = cli.encode(
        *["array", reference_data("arrays/rigid-110.wav"), "--radius", 0.0875],
        *["--array", reference_data("arrays/rigid-110.csv"), "--order", 5],
    )
    band = signal.butter(2, [1500, 5000], "bandpass", fs=44100, output="sos")
    encoded, beams = signal.sosfiltfilt(band, encoded, axis=0), spiral(40000)
    steering = harmonics(5, beams)
    for time_ms, azimuth in [(1.7, 45), (17.7, 15), (33.8, -15), (49.8, -45)]:
        direct = encoded[round(44.1 * time_ms) - 40 :][:80]
        power = np.sum(steering @ (direct.T @ direct) * steering, axis=1)
        found = beams[power.argmax()]
        print(f"loudspeaker at {azimuth}: {angles_deg(found[None]).round(1)}")
        assert np.degrees(np.arccos(found @ unit_vectors([azimuth], [0])[0])) < 5


def test_an_array_refuses_what_it_cannot_use(cli):
    source = cli.audio(impulse(99, 32))

    def refuse(*options):
        return cli.refuse("array", source, "--array", *options)

    def refuse_angles(angles, *options):
        return refuse(cli.table("azimuth,elevation", angles), *options)

    assert "--array em32" in refuse("zm1")
    assert "em32, em64" in refuse("eigenmike")
    assert "order 4 or lower" in refuse("em32", "--order", 5)
    assert "0 to 80" in refuse("em32", "--max-gain", -3)
    angles, radius = angles_deg(EM32), ["--radius", 0.042]
    assert "--radius" in refuse_angles(angles)
    assert "millimetres" in refuse_angles(angles, "--radius", 42)
    assert "radians" in refuse_angles(np.radians(angles), *radius)
    assert "colatitude" in refuse_angles([0, 90] + angles * [1, -1], *radius)
    assert "cover the sphere" in refuse_angles(angles * [1, 0], *radius)
