"""SOFA files from independent writers: every way of saving one head gives the same filters."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from sofa_files import (
    ANGLES,
    CARTESIAN,
    COUNT,
    DELAYS,
    FACING,
    POSITIONS,
    RATE_HZ,
    SPHERICAL,
    cartesian,
    error_db,
    filters,
    head,
    json_of,
    responses,
    run,
    sections,
    spectra,
    spectral_head,
    write_h5py,
    write_netcdf,
)

IR = responses()
UNDELAYED = responses(delays=0 * DELAYS)
XYZ = cartesian(POSITIONS)
RADIANS = POSITIONS * [np.pi / 180, np.pi / 180, 1]
BINS_HZ = np.fft.rfftfreq(128, 1 / RATE_HZ)
NOISE = np.random.default_rng(1).standard_normal(IR.shape)
SHUFFLE = np.random.default_rng(2).permutation(COUNT)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    taps, warnings = filters(write_h5py(folder / "head.sofa", head()), folder / "out.wav")
    assert not warnings
    return taps


@pytest.fixture
def load(tmp_path):
    def load(variables, *options, **storage):
        sofa = write_h5py(tmp_path / "head.sofa", variables, **storage)
        return filters(sofa, tmp_path / "out.wav", *options)

    return load


def aligned_error_db(got, wanted, top_hz=18000, rate_hz=RATE_HZ):
    """The complex error from 200 Hz up, once the best common delay has been taken out."""
    hertz = np.arange(200, top_hz, 50.0)
    got, wanted = (
        np.exp(-2j * np.pi * np.outer(hertz, np.arange(len(taps))) / rate) @ taps
        for taps, rate in [(got, rate_hz), (wanted, RATE_HZ)]
    )
    turns = np.exp(2j * np.pi * np.outer(np.arange(-2000, 2000, 0.25) * 1e-6, hertz))
    best = turns[(turns @ (got * wanted.conj()).sum(1)).real.argmax()]
    return error_db(got * best[:, None], wanted)


def test_the_reference_is_a_least_squares_fit_with_x_front_y_left_and_receiver_0_left(
    reference,
):
    x, y, z = (XYZ / 1.5).T
    first = [x * 0 + 1, *(3**0.5 * part for part in (y, z, x))]
    second = [x * y, y * z, (3 * z * z - 1) / 12**0.5, x * z, (x * x - y * y) / 2]
    harmonics = np.stack(first + [15**0.5 * part for part in second], 1)
    decoded = harmonics @ reference.reshape(-1, 9, 2).transpose(1, 2, 0).reshape(9, -1)
    decoded = decoded.reshape(2 * COUNT, -1).T
    assert aligned_error_db(decoded, IR.reshape(2 * COUNT, -1).T, top_hz=600) < -25


def with_rows(rows, positions, **others):
    return head(np.concatenate([rows, IR]), np.concatenate([positions, POSITIONS]), **others)


def seen_by_a_turning_head():
    """One loudspeaker at azimuth 30, and a head off the origin that turns under it."""
    wanted, source = XYZ / 1.5, cartesian(np.array([[30.0, 0, 1]]))[0]
    axis = np.cross(wanted, source)
    skew = np.cross(np.eye(3), axis[:, None])
    turn = np.eye(3) + skew + skew @ skew / (1 + wanted @ source)[:, None, None]
    place = np.array([[2.0, -1, 1.2]])
    return head(
        positions=(place + 1.5 * source, CARTESIAN),
        ListenerPosition=(place, CARTESIAN),
        ListenerView=(turn[:, :, 0], CARTESIAN),
        ListenerUp=turn[:, :, 2],
    )


def emitters(axes):
    return head(
        UNDELAYED[None].transpose(axes),
        np.zeros((1, 3)),
        EmitterPosition=(XYZ[..., None], CARTESIAN),
        Data_Delay=DELAYS.T[None],
    )


SAME = {
    "float32": head(IR.astype("f4"), POSITIONS.astype("f4")),
    "big-endian": head(IR.astype(">f8"), POSITIONS.astype(">f4")),
    "packed integers": head(((IR * 2**28).round().astype("i4"), {"scale_factor": 2.0**-28})),
    "integer rate and angles": head(
        positions=(POSITIONS * [1, 1, 2]).astype("i2"),
        Data_SamplingRate=np.uint32(RATE_HZ),
    ),
    "a rate for each row": head(Data_SamplingRate=np.full(COUNT, 48e3)),
    "kilohertz": head(Data_SamplingRate=([48.0], {"Units": "kHz"})),
    "axes backwards": head(IR.T, POSITIONS.T),
    "ears last": head(IR.transpose(0, 2, 1)),
    "rows shuffled": head(IR[SHUFFLE], POSITIONS[SHUFFLE]),
    "cartesian": head(positions=(XYZ, CARTESIAN)),
    "millimetres": head(positions=(1000 * XYZ, {"Type": "Cartesian", "Units": "millimeter"})),
    "radians": head(positions=(RADIANS, {"Type": "spherical", "Units": "radian, radian, metre"})),
    "odd units": head(
        positions=(POSITIONS, {"Type": np.bytes_("Spherical "), "Units": "deg,deg,m"})
    ),
    "azimuth below 0": head(positions=POSITIONS - [360, 0, 0]),
    "azimuth past 360": head(positions=POSITIONS + [720, 0, 0]),
    "elevation past 90": head(positions=POSITIONS * [1, -1, 1] + [180, 180, 0]),
    "no distance": head(positions=POSITIONS * [1, 1, 0]),
    "NaN distance": head(positions=POSITIONS * [1, 1, np.nan]),
    "a turned listener": head(
        positions=POSITIONS + [37, 0, 0], ListenerView=([[37.0, 0, 1]], SPHERICAL)
    ),
    "a turning listener": seen_by_a_turning_head(),
    "defaults under the wrong label": head(ListenerView=([[1.0, 0, 0]], SPHERICAL)),
    "receivers with the wrong sign": head(ReceiverPosition=[[0, -0.09, 0], [0, 0.09, 0]]),
    "NaN in fields not needed": head(
        **dict.fromkeys(
            [
                "ListenerPosition",
                "ListenerView",
                "ListenerUp",
                "EmitterPosition",
                "Temperature",
            ],
            np.full((1, 3), np.nan),
        )
    ),
    "a lone emitter that moves": head(
        positions=([[0.0, 0, 0]], CARTESIAN), EmitterPosition=(XYZ.T[None], CARTESIAN)
    ),
    # The source faces left, so its own right is the room's front, and its front the room's left.
    "an emitter beside a turned source": head(
        positions=(XYZ - [0.5, 0.2, 0.1], CARTESIAN),
        SourceView=([[90.0, 0, 1]], SPHERICAL),
        EmitterPosition=([[[0.2], [-0.5], [0.1]]], CARTESIAN),
    ),
    "nothing but the essentials": head(
        **dict.fromkeys(["Data_Delay", "ListenerPosition", "ListenerView", "EmitterPosition"])
    ),
    "silence before and after": head(np.pad(IR, [(0, 0), (0, 0), (700, 900)])),
    "a common delay": head(Data_Delay=[[1000.25, 1000.25]]),
    "a delay for each ear": head(
        np.stack([np.pad(IR[:, 0], [(0, 0), (9, 0)]), np.pad(IR[:, 1], [(0, 0), (0, 9)])], 1),
        Data_Delay=[[0.0, 9]],
    ),
    "the ITD in the delays": head(UNDELAYED, Data_Delay=DELAYS),
    "negative delays": head(UNDELAYED, Data_Delay=DELAYS - 25),
    "delays longer than the responses": head(UNDELAYED, Data_Delay=DELAYS + 1e6),
    "delays in seconds": head(UNDELAYED, Data_Delay=(DELAYS / RATE_HZ, {"Units": "second"})),
    "FIR-E with one emitter": head(IR[..., None], Data_Delay=np.zeros((1, 2, 1))),
    "FIR-E": emitters((0, 2, 3, 1)),
    "FIRE": emitters((0, 2, 1, 3)),
    "sections": head(Data_IR=None, Data_SOS=sections(), Data_Delay=DELAYS),
    "sections padded with zeros": head(
        Data_IR=None,
        Data_SOS=np.pad(sections(), [(0, 0), (0, 0), (0, 6)]),
        Data_Delay=DELAYS,
    ),
    "spectra": spectral_head(BINS_HZ),
    "spectra of odd length": spectral_head(np.fft.rfftfreq(255, 1 / RATE_HZ)),
    "spectra from the top down": spectral_head(BINS_HZ[::-1]),
    "spectra that start before time zero": spectral_head(BINS_HZ, spectra(BINS_HZ, DELAYS - 20)),
}


@pytest.mark.parametrize("case", SAME)
def test_another_form_of_the_head_gives_its_filters_and_no_warning(case, load, reference):
    taps, warnings = load(SAME[case])
    assert error_db(taps, reference) < -90
    assert not warnings


BAD_ROWS = NOISE[:5] * np.array([np.nan, np.inf, 1e37, 1, 1])[:, None, None]
ELSEWHERE = POSITIONS + [5, 5, 0]
WARNED = {
    "repeats": (
        head(
            np.concatenate([IR, NOISE[:7]]),
            np.concatenate([POSITIONS, POSITIONS[:7] + [360, 0, 0]]),
        ),
        "7 measurements repeating",
    ),
    "an inner sphere": (with_rows(NOISE, POSITIONS * [1, 1, 0.5]), "outermost, 1.50 m"),
    "an inner sphere elsewhere": (
        with_rows(NOISE, ELSEWHERE * [1, 1, 0.8]),
        "outermost",
    ),
    "silent rows": (
        with_rows(NOISE[:3] * np.array([[0, 0], [1, 0], [0, 1]])[..., None], ELSEWHERE[:3]),
        "3 measurements with a silent ear",
    ),
    "rows that are not finite": (
        with_rows(
            BAD_ROWS,
            ELSEWHERE[:5] * np.array([1, 1, 1, np.nan, 1])[:, None],
            Data_Delay=np.pad([[0, np.inf]], [(4, COUNT), (0, 0)]),
        ),
        "5 measurements whose",
    ),
    "one absurd delay": (
        head(Data_Delay=np.pad([[1e12, 1e12]], [(9, COUNT - 10), (0, 0)])),
        "Moved 1",
    ),
    "delays never written": (
        head(Data_Delay=np.full((1, 2), 9.97e36)),
        "taken as zero",
    ),
    "four receivers": (head(np.concatenate([IR, NOISE], 1)), "4 receivers"),
    "no labels": (head(positions=(POSITIONS, {})), "values were followed"),
    "no labels, cartesian": (head(positions=(XYZ, {})), "values were followed"),
    "degrees called cartesian": (
        head(positions=(POSITIONS, CARTESIAN)),
        "values were followed",
    ),
    "cartesian called degrees": (head(positions=XYZ), "values were followed"),
    "radians called degrees": (head(positions=RADIANS), "values were followed"),
    "a listener on a stand": (
        head(ListenerPosition=([[0, 0, 1.2]], CARTESIAN)),
        "the origin",
    ),
    "conjugate spectra": (
        spectral_head(BINS_HZ, spectra(BINS_HZ).conj()),
        "conjugated",
    ),
}


@pytest.mark.parametrize("case", WARNED)
def test_a_flawed_form_gives_the_filters_and_one_warning(case, load, reference):
    variables, words = WARNED[case]
    taps, warnings = load(variables)
    assert error_db(taps, reference) < (-25 if "absurd" in case else -90)
    assert words in warnings
    assert len(warnings.splitlines()) == 1


@pytest.mark.parametrize(
    "storage",
    [
        {"compression": "lzf", "shuffle": True},
        {"compression": "gzip", "fletcher32": True, "chunks": (7, 1, 50)},
        {"compression": "szip"},
        {"scaleoffset": 9},
        {"file_options": {"userblock_size": 512}},
        {
            "file_options": {"libver": "latest"},
            "maxshape": (None, 2, 128),
            "chunks": (1, 2, 128),
        },
        {
            "file_options": {"libver": "latest", "track_order": True},
            "compression": "gzip",
        },
        {
            "file_options": {"libver": "latest"},
            "maxshape": (None, 2, None),
            "compression": "gzip",
        },
    ],
    ids=str,
)
def test_any_storage_gives_the_same_filters(storage, load, reference):
    assert error_db(load(head(), **storage)[0], reference) < -100


@pytest.mark.parametrize("options", [{}, {"unlimited": True}, {"kind": "NETCDF4_CLASSIC"}], ids=str)
def test_netcdf_gives_the_same_filters(options, tmp_path, reference):
    sofa = write_netcdf(tmp_path / "head.sofa", head(), **options)
    assert np.array_equal(filters(sofa, tmp_path / "out.wav")[0], reference)
    assert json_of("info", sofa)["subject"] == "Zoë"


@pytest.mark.parametrize(
    "hertz",
    [
        np.arange(100, 20001, 100.0),
        np.arange(150, 22051, 150.0),
        np.arange(300, 24001, 100.0),
        np.arange(50, 20001, 100.0),
        np.geomspace(20, 20000, 240),
        np.r_[np.arange(50, 2000, 50.0), np.arange(2000, 22001, 250.0)],
    ],
    ids=lambda hertz: f"{len(hertz)} from {hertz[0]:g} Hz",
)
def test_spectra_without_0_hz_or_at_uneven_frequencies(hertz, load, reference):
    taps, warnings = load(spectral_head(hertz, spectra(hertz, DELAYS - 20)))
    assert aligned_error_db(taps, reference, top_hz=14000) < -28
    assert not warnings


def test_fractional_delays_equal_the_same_delays_in_the_responses(load):
    delays = 60 - 14 * FACING
    wanted, _ = load(head(responses(256, delays)))
    got, _ = load(head(UNDELAYED, Data_Delay=delays))
    assert aligned_error_db(got, wanted) < -35


@pytest.mark.parametrize("rate_hz", [8000, 44100, 48828, 96000, 384000])
def test_another_playing_rate_keeps_the_gain_and_phase(rate_hz, load, reference):
    taps, _ = load(head(), "--method", "ls", "--order", 2, "--rate", rate_hz)
    assert aligned_error_db(taps, reference, min(18000, 0.35 * rate_hz), rate_hz) < -25


def test_a_room_plays_by_its_direct_sound(load, reference):
    room = np.random.default_rng(3).standard_normal((COUNT, 2, 6000)) * 0.03
    room *= np.exp(-np.arange(6000) / 1500) * (np.arange(6000) > 550)
    room[..., 300:428] += IR
    taps, warnings = load(head(room))
    assert error_db(taps, reference) < -60
    assert "direct sound" in warnings


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        (head(IR[:, ::-1]), "swapped"),
        (head(np.eye(64)[DELAYS[:, ::-1].astype(int)]), "swapped"),
        (head(IR[:, [0, 0]]), "same responses"),
        (head(UNDELAYED), "no time difference"),
        (head(IR[45:60], POSITIONS[45:60] * [1, 0, 1]), "horizontal"),
        (head(IR[::9], POSITIONS[::9]), "only 14 directions"),
        (head(IR[ANGLES[:, 1] < 60], POSITIONS[ANGLES[:, 1] < 60]), "gaps"),
        (head(Data_SamplingRate=[16000.0]), "nothing above 8.0 kHz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_amiss_is_named_and_it_plays(variables, words, load):
    taps, warnings = load(variables)
    assert words in warnings
    assert 1e-3 < abs(taps).max() < 10


def test_swapped_ears_play_as_stored_until_they_are_swapped_back(load, reference):
    taps, warnings = load(head(IR[:, ::-1]))
    assert error_db(taps[:, 0::2], reference[:, 1::2]) < -90 and "--swap-ears" in warnings
    options = ("--method", "ls", "--order", 2, "--rate", RATE_HZ, "--swap-ears")
    taps, warnings = load(head(IR[:, ::-1]), *options)
    assert error_db(taps, reference) < -90 and not warnings
    assert "leave it out" in load(head(), *options)[1]


UNSTABLE = sections() * np.r_[np.ones(11), 4]
REFUSED = {
    "one receiver": head(IR[:, :1]),
    "has one receiver": head(IR[:, 0]),
    "32 receivers": head(np.tile(IR, (1, 16, 1))),
    "4 receivers that are spherical harmonics": head(
        np.tile(IR, (1, 2, 1)), ReceiverPosition=(np.zeros((4, 3)), {"Type": "spherical harmonics"})
    ),
    "room response with 4 receivers": head(
        np.tile(np.concatenate([IR, 0.1 * np.tile(NOISE, 8)], 2), (1, 2, 1))
    ),
    "responses are silent": head(0 * IR),
    "one ear is silent": head(IR * [[1], [0]]),
    "NaN": head(IR * np.nan),
    "impossible value": head(Data_IR=None, Data_SOS=UNSTABLE),
    "as headphone responses are": head(positions=[[0, 0, 1.0]]),
    "gives no direction": head(positions=POSITIONS * np.nan),
    "is empty": head(IR[:0], POSITIONS[:0]),
    "no SourcePosition": head(SourcePosition=None),
    "SourcePosition has the shape [119, 3]": head(positions=POSITIONS[1:]),
    "Data.Delay has the shape": head(Data_Delay=DELAYS[1:]),
    "no Data.SamplingRate": head(Data_SamplingRate=None),
    "sample rate of 0 Hz": head(Data_SamplingRate=[0.0]),
    "different sample rates": head(Data_SamplingRate=48e3 + np.arange(COUNT)),
    "ordinary numbers": head(IR.astype("S8")),
    "without Data.IR": head(Data_IR=None),
    "frequencies": spectral_head(0 * BINS_HZ),
    "spherical-harmonic": head(
        np.ones((1, 2, 128, 16)),
        [[0, 0, 1.0]],
        EmitterPosition=(np.zeros((16, 3)), {"Type": "spherical harmonics"}),
    ),
}


def refusal(sofa):
    output = sofa.with_suffix(".wav")
    result = run("filters", output, "--sofa", sofa)
    assert (result.returncode, output.exists()) == (1, False), result.stderr
    assert sofa.name in result.stderr
    assert "panic" not in result.stderr
    return result.stderr


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_a_head_is_refused_with_its_cause(cause, tmp_path):
    assert cause in refusal(write_h5py(tmp_path / "head.sofa", REFUSED[cause]))


def test_a_declared_room_response_of_capsules_is_refused_as_that(tmp_path):
    variables = head(np.tile(IR, (1, 2, 1)), [[0, 0, 1.0]])
    sofa = write_h5py(tmp_path / "room.sofa", variables, {"SOFAConventions": "SingleRoomSRIR"})
    assert "room response with 4 receivers" in refusal(sofa)


def test_netcdf_3_is_refused_with_the_command_that_converts_it(tmp_path):
    assert "nccopy" in refusal(write_netcdf(tmp_path / "a.sofa", head(), kind="NETCDF3_CLASSIC"))


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ((65537, 2, 1024), "too large"),
        ((COUNT, 2, 2**40), "too large"),
        ((2**40, 2, 2**40), "too large"),
        ((COUNT, 2**40, 8), "receivers"),
        ((COUNT, 2, 500_000), "more data than it can hold"),
    ],
)
def test_a_small_file_that_declares_huge_data_is_refused_unread(shape, cause, tmp_path):
    sofa = write_h5py(tmp_path / "head.sofa", head(Data_IR=None))
    with h5py.File(sofa, "a") as file:
        file.create_dataset("Data.IR", shape, "f8", chunks=(1, 1, 8))
    assert cause in refusal(sofa)


def test_12000_directions_of_1024_taps_load_and_play(load, tmp_path):
    height = np.linspace(-1, 1, 12000)
    positions = np.stack(
        [np.arange(12000) * 137.508, np.degrees(np.arcsin(height)), 0 * height + 1], 1
    )
    leftness = cartesian(positions)[:, 1:2] * [1, -1]
    decay = np.random.default_rng(4).standard_normal(1024) * np.exp(-np.arange(1024) / 40)
    data = ((1 + leftness / 2)[..., None] * decay).astype("f4")
    taps, warnings = load(head(data + 1e-4 * decay[::-1].astype("f4"), positions))
    assert "no time difference" in warnings and warnings.count("warning") == 1
    assert error_db(taps[:, 2], taps[:, 0] / 12**0.5) < -50
    assert np.sum(taps[:, 0] ** 2) == pytest.approx(np.sum(decay**2), rel=0.02)
    assert json_of("info", tmp_path / "head.sofa")["directions"] == 12000


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("Zoë 耳", "Zoë 耳"),
        (np.bytes_("Zoë 耳".encode()), "Zoë 耳"),
        (np.bytes_("Köln – 5 €".encode("cp1252")), "Köln – 5 €"),
        (np.array("Köln".encode("latin-1"), h5py.string_dtype("ascii")), "Köln"),
        (np.array(b"pad", "S40"), "pad"),
        (np.array(["one"], h5py.string_dtype()), "one"),
        ("two\r\nlines\x1b[2J", "two lines [2J"),
        (h5py.Empty("S1"), ""),
        (7, "7"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_any_kind_of_text_is_read(stored, shown, tmp_path):
    text = {"ListenerShortName": stored, "License": "CC BY 4.0", "Comment": stored}
    positions = (POSITIONS, SPHERICAL | {"LongName": stored})
    info = json_of("info", write_h5py(tmp_path / "head.sofa", head(positions=positions), text))
    assert (info["subject"], info["licence"], info["warnings"]) == (
        shown,
        "CC BY 4.0",
        [],
    )


def test_info_shows_subject_licence_rate_coverage_and_warnings(tmp_path):
    text = {"ListenerShortName": "Ada", "License": "CC0"}
    variables = head(IR[15:, ::-1], POSITIONS[15:], Data_SamplingRate=[48828.0])
    shown = run("info", write_h5py(tmp_path / "no-extension", variables, text)).stdout
    for words in ["Ada", "CC0", "48828 Hz", "105", "-50° to 70°", "swapped"]:
        assert words in shown


def heads():
    return Path(os.environ["AURICLE_DATA"]) / "heads"


def test_every_file_saved_differently_gives_the_default_methods_very_filters(tmp_path):
    files = sorted((heads() / "saved-differently").glob("*.sofa"))
    made = [filters(sofa, tmp_path / "out.wav", "--order", 1)[0] for sofa in files]
    assert len(made) == 10
    assert all(np.array_equal(taps, made[0]) for taps in made)


@pytest.mark.parametrize(
    ("name", "warnings"),
    [(name, []) for name in ["ari-nh2", "cipic-003", "hutubs-91", "ku100", "listen-1002"]]
    + [
        ("odd/itd-in-delay-field", []),
        ("odd/frequency-domain-4", ["conjugated", "horizontal", "sparse", "6.0 kHz"]),
        ("odd/general-fir-6", ["sparse"]),
        ("odd/horizontal-only", ["horizontal"]),
        ("odd/room-4", ["direct sound", "horizontal", "sparse"]),
        ("odd/sparse-38", ["sparse"]),
        ("odd/two-circles", ["gaps"]),
    ],
)
def test_a_published_head_hears_the_left_louder_and_first(name, warnings, tmp_path):
    options = ("--method", "magls", "--order", 1, "--rate", RATE_HZ)
    taps, said = filters(heads() / f"{name}.sofa", tmp_path / "out.wav", *options)
    assert len(said.splitlines()) == len(warnings)
    assert all(words in said for words in warnings)
    left, right = np.fft.rfft(taps[:, :2] + 3**0.5 * taps[:, 2:4], 4800, 0).T
    assert np.sum(abs(left) ** 2) > 2 * np.sum(abs(right) ** 2)
    lead_us = np.angle(left[40] * right[40].conj()) / (2 * np.pi * 400e-6)
    assert 350 < lead_us < 1200


def test_published_headphone_responses_are_refused():
    result = run("info", heads() / "odd/headphones.sofa")
    assert result.returncode == 1
    assert "headphone responses" in result.stderr
